<script setup lang="ts">
import type { Issue } from '#shared/shapes'
import { issues } from '~/stores/issues'

defineProps<{ issue: Issue }>()
const { isPending } = useStoreModel(issues, 'list')
</script>

<template>
  <span v-if="isPending(issue)" class="pending">Saving…</span>
</template>

<style scoped>
.pending {
  flex: none;
  padding: 0.1rem 0.5rem;
  border-radius: 1rem;
  font-size: 0.75rem;
  font-weight: 500;
  color: var(--accent-text);
  background: var(--accent-soft);
}
</style>
