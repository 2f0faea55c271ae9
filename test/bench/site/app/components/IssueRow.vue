<script setup lang="ts">
defineProps<{ issue: Record<string, string | number> }>()

onBeforeUpdate(() => window.rowRenders++)
</script>

<template>
  <li>{{ issue.title }}, {{ issue.status }}, {{ issue.votes }} votes</li>
</template>
