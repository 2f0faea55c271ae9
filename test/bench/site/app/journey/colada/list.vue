<script setup lang="ts">
const { data } = useQuery({ key: ['issues'], query: () => $fetch('/api/issues'), staleTime: 60_000 })
</script>

<template>
  <IssueLinks :issues="data" />
</template>
