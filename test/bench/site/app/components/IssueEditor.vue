<script setup lang="ts">
const props = defineProps<{ issue: { title: string, status: string, votes: number } }>()
defineEmits<{ save: [title: string] }>()

const title = ref(props.issue.title)
</script>

<template>
  <NuxtLink to="/">All issues</NuxtLink>
  <h1>{{ issue.title }}</h1>
  <p>{{ issue.status }}, {{ issue.votes }} votes</p>
  <input v-model="title">
  <button @click="$emit('save', title)">Save</button>
</template>
