<script setup lang="ts">
import type { Badge } from '#shared/shapes'

defineProps<{ project: Badge }>()
</script>

<template>
  <span class="project" :style="{ '--hue': project.hue }">{{ project.name }}</span>
</template>

<style scoped>
.project { display: inline-flex; align-items: center; gap: 0.45rem; white-space: nowrap; }
.project::before {
  content: '';
  width: 0.55rem;
  height: 0.55rem;
  border-radius: 3px;
  background: oklch(0.68 0.15 var(--hue));
}
</style>
