<script setup lang="ts">
import { people } from '~/stores/people'

const { id } = defineProps<{ id: number }>()
const { field, errors, submit } = useStoreForm(people, 'update', { params: { id } }, {
  autosave: 600,
  draft: true,
  optimistic: true,
})
</script>

<template>
  <form method="post" @submit.prevent="submit">
    <input v-bind="field('name')" type="text" aria-label="Name" autocomplete="off">
    <p v-if="errors.name" class="error" role="alert">{{ errors.name }}</p>
  </form>
</template>

<style scoped>
input { min-height: 0; margin-left: -0.3rem; padding: 0 0.25rem; font-size: 1rem; font-weight: 600; }
input:not(:hover, :focus) { border-color: transparent; background: none; }
</style>
