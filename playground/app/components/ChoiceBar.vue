<script setup lang="ts">
defineProps<{ label: string, options: [value: string, label: string][] }>()
const model = defineModel<string>({ required: true })
const name = useId()
</script>

<template>
  <div class="choices" role="radiogroup" :aria-label="label">
    <label v-for="[value, text] in options" :key="value">
      <input v-model="model" type="radio" :name :value>{{ text }}
    </label>
  </div>
</template>

<style scoped>
.choices { display: flex; padding: 3px; border-radius: calc(var(--radius) + 2px); background: var(--hover); }
label {
  position: relative;
  flex: auto;
  padding: 0.35rem 0.6rem;
  border-radius: var(--radius);
  color: var(--muted);
  font-size: 0.85rem;
  font-weight: 500;
  text-align: center;
  white-space: nowrap;
}
label:has(:checked) { color: var(--text); background: var(--raised); box-shadow: 0 1px 2px #0002; }
input {
  position: absolute;
  inset: 0;
  width: 100%;
  height: 100%;
  margin: 0;
  border-radius: inherit;
  appearance: none;
  cursor: pointer;
}
</style>
