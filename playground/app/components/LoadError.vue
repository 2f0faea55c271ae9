<script setup lang="ts">
import { explain } from '~/wording'

defineProps<{ error: Error, what: string }>()
defineEmits<{ retry: [] }>()
</script>

<template>
  <div class="problem" role="alert">
    <p><strong>Could not load {{ what }}.</strong> {{ explain(error) }}</p>
    <button class="button" @click="$emit('retry')">Try again</button>
  </div>
</template>
