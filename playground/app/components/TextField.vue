<script setup lang="ts">
const { autofocus, error } = defineProps<{
  label: string
  error?: string
  /** What someone else has saved while this field was being edited. */
  theirs?: string
  multiline?: boolean
  autofocus?: boolean
}>()
const text = defineModel<string>({ required: true })
const id = useId()

const input = useTemplateRef('input')
const focus = () => autofocus && input.value?.focus()
onMounted(focus)
onActivated(focus)
watch(() => error, message => message && focus())
</script>

<template>
  <div>
    <label class="field">{{ label }}
      <textarea v-if="multiline" v-model="text" rows="7" :aria-invalid="!!error" :aria-describedby="id" />
      <input v-else ref="input" v-model="text" type="text" :aria-invalid="!!error" :aria-describedby="id">
    </label>
    <div :id aria-live="polite">
      <p v-if="error" class="error">{{ error }}</p>
      <div v-if="theirs !== undefined" class="conflict">
        <p><strong>Someone else has changed this to:</strong>{{ theirs || '(nothing)' }}</p>
        <button class="button" type="button" @click="text = theirs">Use theirs</button>
      </div>
    </div>
  </div>
</template>

<style scoped>
.field [aria-invalid='true'] { border-color: var(--danger); outline-color: var(--danger); }
.conflict {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 0.5rem 1rem;
  margin-top: 0.5rem;
  padding: 0.6rem 0.7rem;
  border-radius: var(--radius);
  background: color-mix(in srgb, var(--warning) 14%, transparent);
}
.conflict p { flex: 1 1 14rem; white-space: pre-wrap; overflow-wrap: anywhere; }
.conflict strong { display: block; font-size: 0.8rem; }
</style>
