<script setup lang="ts">
import type { Badge } from '#shared/shapes'

defineProps<{ label: Badge }>()
</script>

<template>
  <span class="chip tinted" :style="{ '--hue': label.hue }">{{ label.name }}</span>
</template>
