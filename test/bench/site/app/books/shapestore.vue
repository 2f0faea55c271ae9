<script setup lang="ts">
import { books } from '#books'

const { data, error } = await useStoreQuery(books, 'list')
const { execute: remove, error: refusal } = useStoreAction(books, 'delete', { throws: false })
</script>

<template>
  <p role="alert">{{ (error ?? refusal)?.message }}</p>
  <p v-for="{ id, title } in data?.list" :key="id">{{ title }} <button @click="remove({ params: { id } })">Delete</button></p>
</template>
