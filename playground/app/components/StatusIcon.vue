<script setup lang="ts">
import type { Issue } from '#shared/shapes'
import { STATUSES } from '~/wording'

defineProps<{ status: Issue['status'] }>()
</script>

<template>
  <svg class="icon" :class="status" viewBox="0 0 16 16" role="img" :aria-label="STATUSES.get(status)">
    <circle cx="8" cy="8" r="6.5" />
    <path v-if="status === 'doing'" d="M8 4.75a3.25 3.25 0 0 1 0 6.5Z" fill="currentColor" />
    <path v-if="status === 'done'" d="m5.25 8.25 2 2 3.5-4" stroke="var(--surface)" />
  </svg>
</template>

<style scoped>
.backlog { color: var(--muted); stroke-dasharray: 1 3.08; }
.todo { color: var(--muted); }
.doing { color: var(--warning); }
.done { color: var(--success); }
.done circle { fill: currentColor; }
</style>
