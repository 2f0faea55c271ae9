<script setup lang="ts">
import { drafts } from '~/stores/drafts'
import { issues } from '~/stores/issues'

// The visitor leaves before the server answers, and a refusal has to find the form again.
definePageMeta({ keepalive: true })
useHead({ title: 'New issue' })

const { data: draft } = useStoreView(drafts, 'issue')
const { patch: keepDraft, reset: dropDraft } = useStoreModel(drafts, 'issue')
const { values, errors, saving, submit, reset } = useStoreForm(issues, 'create', {}, {
  initial: draft,
  optimistic: true,
})
watch(values, () => keepDraft({ ...values }))

function clear() {
  dropDraft()
  reset()
}

async function create() {
  const created = submit()
  // A valid issue is in the list at once.
  if (saving.value) await navigateTo('/')
  if (await created) clear()
  else if (errors.value.title) await navigateTo('/issues/new')
}
</script>

<template>
  <form class="narrow" @submit.prevent="create">
    <h1>New issue</h1>
    <fieldset class="card stack" :disabled="saving">
      <TextField v-model="values.title" label="Title" :error="errors.title" autofocus />
      <TextField v-model="values.description" label="Description" :error="errors.description" multiline />
      <IssueProperties :issue="values" @edit="Object.assign(values, $event)" />
      <div class="actions">
        <button class="button" type="button" @click="clear">Clear</button>
        <button class="button primary">Create issue</button>
      </div>
    </fieldset>
  </form>
</template>
