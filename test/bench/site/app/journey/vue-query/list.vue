<script setup lang="ts">
import { useQuery } from '@tanstack/vue-query'

const { data, suspense } = useQuery({ queryKey: ['issues'], queryFn: () => $fetch('/api/issues') })
onServerPrefetch(suspense)
</script>

<template>
  <IssueLinks :issues="data" />
</template>
