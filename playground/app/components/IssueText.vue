<script setup lang="ts">
import type { DraftText } from '#shared/shapes'

const { issue } = defineProps<{ issue: DraftText }>()
const emit = defineEmits<{ edit: [changes: Partial<DraftText>] }>()

const field = (name: keyof DraftText) => computed({ get: () => issue[name], set: text => emit('edit', { [name]: text }) })
const title = field('title')
const description = field('description')

const input = useTemplateRef('input')
onMounted(() => input.value?.focus())
</script>

<template>
  <label class="field">Title<input ref="input" v-model="title" type="text" required pattern=".*\S.*" maxlength="120"></label>
  <label class="field">Description<textarea v-model="description" rows="7" maxlength="5000" /></label>
</template>
