<script setup lang="ts">
import { useMutation, useQuery, useQueryClient } from '@tanstack/vue-query'

const id = Number(useRoute().params.id)
const queryKey = ['issues', id]
const client = useQueryClient()
const { data: issue, suspense } = useQuery({
  queryKey,
  queryFn: () => $fetch(`/api/issues/${id}`),
  placeholderData: () => client.getQueryData(['issues'])?.find(row => row.id === id),
})
onServerPrefetch(suspense)

const { mutate: save } = useMutation({
  mutationFn: title => $fetch(`/api/issues/${id}`, { method: 'PATCH', body: { title } }),
  async onMutate(title) {
    await client.cancelQueries({ queryKey: ['issues'] })
    const before = { row: issue.value, list: client.getQueryData(['issues']) }
    client.setQueryData(queryKey, { ...before.row, title })
    client.setQueryData(['issues'], before.list?.map(row => row.id === id ? { ...row, title } : row))
    return before
  },
  onError(_error, _title, { row, list }) {
    client.setQueryData(queryKey, row)
    client.setQueryData(['issues'], list)
  },
  onSettled: () => client.invalidateQueries({ queryKey: ['issues'] }),
})
</script>

<template>
  <IssueEditor v-if="issue" :issue @save="save" />
</template>
