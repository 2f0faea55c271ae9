<script setup lang="ts">
import { people } from '~/stores/people'

const { id } = defineProps<{ id: number | null }>()
const { data: person } = useStoreView(people, 'byId', find => find(id))
</script>

<template>
  <span v-if="person" class="avatar" role="img" :title="person.name" :style="{ '--hue': person.hue }">
    {{ person.name.match(/\b\w/g)?.join('') }}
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
  color: light-dark(oklch(0.4 0.12 var(--hue)), oklch(0.9 0.07 var(--hue)));
  background: light-dark(oklch(0.92 0.05 var(--hue)), oklch(0.38 0.08 var(--hue)));
}
.nobody { border: 1px dashed var(--edge); background: none; }
</style>
