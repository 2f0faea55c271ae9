<script setup lang="ts">
import { issueStore } from './store'

const params = { id: Number(useRoute().params.id) }
const { data, preview } = useStoreQuery(issueStore, 'get', { params })
const issue = computed(() => data.value?.current ?? preview.value)
const { execute: update } = useStoreAction(issueStore, 'update')

const save = title => update({ params, body: { title } })
</script>

<template>
  <IssueEditor v-if="issue" :issue @save="save" />
</template>
