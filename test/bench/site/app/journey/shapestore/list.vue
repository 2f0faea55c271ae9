<script setup lang="ts">
import { issueStore } from './store'

const { data } = await useStoreQuery(issueStore, 'list')
</script>

<template>
  <IssueLinks :issues="data?.list" />
</template>
