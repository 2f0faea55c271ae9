<script setup lang="ts">
const id = Number(useRoute().params.id)
const { data: list } = useNuxtData('issues')
const { data: issue, refresh } = useLazyFetch(`/api/issues/${id}`, {
  default: () => list.value?.find(row => row.id === id),
})

async function save(title) {
  const before = { row: issue.value, list: list.value }
  issue.value = { ...before.row, title }
  list.value = before.list?.map(row => row.id === id ? { ...row, title } : row)
  try {
    await $fetch(`/api/issues/${id}`, { method: 'PATCH', body: { title } })
  }
  catch (error) {
    issue.value = before.row
    list.value = before.list
    throw error
  }
  await Promise.all([refresh(), refreshNuxtData('issues')])
}
</script>

<template>
  <IssueEditor v-if="issue" :issue @save="save" />
</template>
