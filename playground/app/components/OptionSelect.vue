<script setup lang="ts" generic="TValue">
defineProps<{ options: Iterable<readonly [value: TValue, label: string]> }>()
const model = defineModel<TValue>({ required: true })
</script>

<template>
  <select v-model="model">
    <option v-for="[value, label] in options" :key="String(value)" :value>{{ label }}</option>
  </select>
</template>
