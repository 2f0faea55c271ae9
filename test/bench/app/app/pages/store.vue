<script setup lang="ts">
import { issueStore } from '~/stores/issues'

const { data: issues } = useStoreView(issueStore, 'issues')
await useStoreAction(issueStore, 'list').execute()
</script>

<template>
  <IssueList :issues />
</template>
