<script setup lang="ts">
import { useMutation, useQuery, useQueryClient } from '@tanstack/vue-query'

const queryKey = ['issues']
const client = useQueryClient()
const { data, refetch, suspense } = useQuery({ queryKey, queryFn: () => $fetch('/api/issues'), shallow: true })
const issues = computed(() => data.value?.toSorted((left, right) => right.votes - left.votes))
onServerPrefetch(suspense)

const { mutateAsync: vote } = useMutation({
  mutationFn: ({ id, votes }) => $fetch(`/api/issues/${id}`, { method: 'PATCH', body: { votes } }),
  async onMutate({ id, votes }) {
    await client.cancelQueries({ queryKey })
    const before = client.getQueryData(queryKey)
    client.setQueryData(queryKey, before.map(issue => issue.id === id ? { ...issue, votes } : issue))
    return { before }
  },
  onError: (_error, _edit, { before }) => client.setQueryData(queryKey, before),
  onSettled: () => client.invalidateQueries({ queryKey }),
})
</script>

<template>
  <IssueBoard :issues :vote :refetch />
</template>
