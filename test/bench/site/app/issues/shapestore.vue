<script setup lang="ts">
import { issueStore } from './store'

const { refresh: refetch } = await useStoreQuery(issueStore, 'list')
const { data: issues } = useStoreView(issueStore, 'ranked')
const { execute: update } = useStoreAction(issueStore, 'update')

const vote = ({ id, votes }) => update({ params: { id }, body: { votes } })
</script>

<template>
  <IssueBoard :issues :vote :refetch />
</template>
