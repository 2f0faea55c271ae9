<script setup lang="ts">
const key = ['issues']
const cache = useQueryCache()
const { data, refetch } = useQuery({ key, query: () => $fetch('/api/issues'), staleTime: 60_000 })
const issues = computed(() => data.value?.toSorted((left, right) => right.votes - left.votes))

const { mutateAsync: vote } = useMutation({
  mutation: ({ id, votes }) => $fetch(`/api/issues/${id}`, { method: 'PATCH', body: { votes } }),
  onMutate({ id, votes }) {
    const before = cache.getQueryData(key)
    cache.setQueryData(key, before.map(issue => issue.id === id ? { ...issue, votes } : issue))
    cache.cancelQueries({ key })
    return { before }
  },
  onError: (_error, _edit, { before }) => cache.setQueryData(key, before),
  onSettled: () => cache.invalidateQueries({ key }),
})
</script>

<template>
  <IssueBoard :issues :vote :refetch />
</template>
