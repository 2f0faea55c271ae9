<script setup lang="ts">
defineProps<{ loading: boolean }>()
const emit = defineEmits<{ load: [] }>()
const button = useTemplateRef('button')

watchPostEffect((onCleanup) => {
  if (!button.value) return
  const observer = new IntersectionObserver((entries) => {
    if (entries.at(-1)?.isIntersecting) emit('load')
  }, { rootMargin: '200px' })
  observer.observe(button.value)
  onCleanup(() => observer.disconnect())
})
</script>

<template>
  <button ref="button" class="button" @click="emit('load')">{{ loading ? 'Loading…' : 'Load more' }}</button>
</template>

<style scoped>
button { display: flex; margin: 1rem auto 0; }
</style>
