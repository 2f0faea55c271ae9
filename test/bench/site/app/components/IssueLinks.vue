<script setup lang="ts">
defineProps<{ issues?: readonly { id: number, title: string }[] }>()
</script>

<template>
  <ul>
    <li v-for="{ id, title } in issues" :key="id"><NuxtLink :to="`/issues/${id}`">{{ title }}</NuxtLink></li>
  </ul>
</template>
