<script setup lang="ts">
const { data } = await useFetch('/api/issues', { key: 'issues' })
</script>

<template>
  <IssueLinks :issues="data" />
</template>
