<script setup lang="ts">
const data = ref([{ id: 1, title: 'Dune' }, { id: 2, title: 'Emma' }])
const error = ref<Error>()
const refusal = ref<Error>()

function remove(id: number) {
  data.value = data.value.filter(book => book.id !== id)
}
</script>

<template>
  <p role="alert">{{ (error ?? refusal)?.message }}</p>
  <p v-for="{ id, title } in data" :key="id">{{ title }} <button @click="remove(id)">Delete</button></p>
</template>
