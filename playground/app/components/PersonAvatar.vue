<script setup lang="ts">
import type { Badge } from '#shared/shapes'

defineProps<{ person: Badge | null }>()
</script>

<template>
  <span v-if="person" class="avatar tinted" role="img" :title="person.name" :style="{ '--hue': person.hue }">
    {{ person.name.match(/(?<!\S)\S/gu)?.slice(0, 2).join('') }}
  </span>
  <span v-else class="avatar nobody" role="img" title="Unassigned" />
</template>

<style scoped>
.avatar {
  display: grid;
  flex: none;
  place-items: center;
  width: 2.5em;
  height: 2.5em;
  border-radius: 50%;
  font-size: 0.68rem;
  font-weight: 650;
}
.nobody { border: 1px dashed var(--edge); }
</style>
