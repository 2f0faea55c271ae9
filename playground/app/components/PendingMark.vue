<script setup lang="ts">
import type { Issue } from '#shared/shapes'
import { issues } from '~/stores/issues'

defineProps<{ issue: Issue }>()
const { isPending } = useStoreModel(issues, 'list')
</script>

<template>
  <span v-if="isPending(issue)" class="chip">Saving…</span>
</template>

<style scoped>
.chip { color: var(--accent-text); background: var(--accent-soft); }
</style>
