<script setup lang="ts">
import { notices } from '~/stores/notices'

const { data: list } = useStoreView(notices, 'list')
const { remove } = useStoreModel(notices, 'list')
</script>

<template>
  <div class="notices">
    <div v-for="notice in list" :key="notice.write" class="problem" role="alert">
      <p><strong>{{ notice.title }}</strong> {{ notice.reason }}</p>
      <NuxtLink v-if="notice.page !== $route.path" :to="notice.page" class="button">Open</NuxtLink>
      <button class="button quiet" aria-label="Dismiss" @click="remove(notice)"><AppIcon name="close" /></button>
    </div>
  </div>
</template>

<style scoped>
.notices { position: fixed; z-index: 2; inset: auto 1rem 0 auto; max-width: min(30rem, 100vw - 2rem); }
.problem p { flex: 1; }
.problem { box-shadow: 0 8px 24px #0003; }
</style>
