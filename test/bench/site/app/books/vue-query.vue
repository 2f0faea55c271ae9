<script setup lang="ts">
import { useMutation, useQuery, useQueryClient } from '@tanstack/vue-query'
import { fetchBooks } from '#books'

const client = useQueryClient()
const { data, error, suspense } = useQuery({ queryKey: ['books'], queryFn: fetchBooks })
const { mutate: remove, error: refusal } = useMutation({
  mutationFn: (id: number) => $fetch(`/api/books/${id}`, { method: 'DELETE' }),
  onSettled: () => client.invalidateQueries({ queryKey: ['books'] }),
})
onServerPrefetch(suspense)
</script>

<template>
  <p role="alert">{{ (error ?? refusal)?.message }}</p>
  <p v-for="{ id, title } in data" :key="id">{{ title }} <button @click="remove(id)">Delete</button></p>
</template>
