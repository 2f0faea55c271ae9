<script setup lang="ts">
const { data, refresh: refetch } = await useFetch('/api/issues')
const issues = computed(() => data.value?.toSorted((left, right) => right.votes - left.votes))

async function vote({ id, votes }) {
  const before = data.value
  data.value = before.map(issue => issue.id === id ? { ...issue, votes } : issue)
  try {
    await $fetch(`/api/issues/${id}`, { method: 'PATCH', body: { votes } })
  }
  catch (error) {
    data.value = before
    throw error
  }
  await refetch()
}
</script>

<template>
  <IssueBoard :issues :vote :refetch />
</template>
