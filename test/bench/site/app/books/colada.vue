<script setup lang="ts">
import { fetchBooks } from '#books'

const cache = useQueryCache()
const { data, error } = useQuery({ key: ['books'], query: fetchBooks })
const { mutate: remove, error: refusal } = useMutation({
  mutation: (id: number) => $fetch(`/api/books/${id}`, { method: 'DELETE' }),
  onSettled: () => cache.invalidateQueries({ key: ['books'] }),
})
</script>

<template>
  <p role="alert">{{ (error ?? refusal)?.message }}</p>
  <p v-for="{ id, title } in data" :key="id">{{ title }} <button @click="remove(id)">Delete</button></p>
</template>
