<script setup lang="ts">
const id = Number(useRoute().params.id)
const key = ['issues', id]
const cache = useQueryCache()
const { data: issue } = useQuery({
  key,
  query: () => $fetch(`/api/issues/${id}`),
  placeholderData: () => cache.getQueryData(['issues'])?.find(row => row.id === id),
})

const { mutate: save } = useMutation({
  mutation: title => $fetch(`/api/issues/${id}`, { method: 'PATCH', body: { title } }),
  onMutate(title) {
    const before = { row: issue.value, list: cache.getQueryData(['issues']) }
    cache.setQueryData(key, { ...before.row, title })
    cache.setQueryData(['issues'], before.list?.map(row => row.id === id ? { ...row, title } : row))
    cache.cancelQueries({ key: ['issues'] })
    return before
  },
  onError(_error, _title, { row, list }) {
    cache.setQueryData(key, row)
    cache.setQueryData(['issues'], list)
  },
  onSettled: () => cache.invalidateQueries({ key: ['issues'] }),
})
</script>

<template>
  <IssueEditor v-if="issue" :issue @save="save" />
</template>
