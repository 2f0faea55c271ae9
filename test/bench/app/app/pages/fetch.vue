<script setup lang="ts">
const { data: issues } = await useFetch('/api/issues')
</script>

<template>
  <IssueList :issues />
</template>
