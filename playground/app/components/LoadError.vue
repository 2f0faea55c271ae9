<script setup lang="ts">
import { ActionApiError, isError } from 'nuxt-shapestore/runtime'
import { explain } from '~/wording'

const { error } = defineProps<{ error: Error, what: string }>()
defineEmits<{ retry: [] }>()

// On the server, the page answers with the API's status.
const event = useRequestEvent()
if (event && isError(error, ActionApiError)) setResponseStatus(event, error.status ?? 502)
</script>

<template>
  <div class="problem" role="alert">
    <p><strong>Could not load {{ what }}.</strong> {{ explain(error) }}</p>
    <button class="button" @click="$emit('retry')">Try again</button>
  </div>
</template>

<style scoped>
/* In view also at the end of a long list, where the next page failed to load. */
.problem { position: sticky; z-index: 2; top: 0.5rem; }
</style>
