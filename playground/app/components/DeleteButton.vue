<script setup lang="ts">
defineEmits<{ confirm: [] }>()
const dialog = useTemplateRef('dialog')
</script>

<template>
  <button class="button danger" @click="dialog?.showModal()">Delete</button>
  <dialog ref="dialog" class="card" aria-label="Delete this issue?" @close="dialog?.returnValue && $emit('confirm')">
    <form method="dialog" class="stack">
      <h2>Delete this issue?</h2>
      <p class="muted">It cannot be brought back.</p>
      <div class="actions">
        <button class="button">Cancel</button>
        <button class="button danger" value="delete">Delete issue</button>
      </div>
    </form>
  </dialog>
</template>

<style scoped>
dialog { width: 22rem; margin: auto; color: inherit; }
dialog::backdrop { background: #0007; }
</style>
