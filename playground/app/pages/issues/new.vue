<script setup lang="ts">
import { issues } from '~/stores/issues'
import { notices } from '~/stores/notices'

// The visitor leaves before the server answers, and a refusal has to find the form again.
definePageMeta({ keepalive: true })
useHead({ title: 'New issue' })

const router = useRouter()
const { values, errors, saving, submit, reset } = useStoreForm(issues, 'create', {}, {
  initial: { status: 'todo', priority: 2, projectId: 1, assigneeId: null },
  draft: true,
  optimistic: true,
})

async function create() {
  const created = submit()
  if (!saving.value) return
  // A valid issue is in the list at once.
  await navigateTo('/')
  await created
  // Whoever is still at the list gets the reason at its field, in place of the notice.
  if (errors.value.title && router.currentRoute.value.fullPath === '/') {
    notices.model.list.remove({ write: 'POST /api/issues' })
    await navigateTo('/issues/new')
  }
}
</script>

<template>
  <form method="post" class="narrow" @submit.prevent="create">
    <h1>New issue</h1>
    <fieldset class="card stack" :disabled="saving">
      <TextField v-model="values.title" label="Title" :error="errors.title" autofocus />
      <TextField v-model="values.description" label="Description" :error="errors.description" multiline />
      <IssueProperties :issue="values" @edit="Object.assign(values, $event)" />
      <div class="actions">
        <button class="button" type="button" @click="reset">Clear</button>
        <button class="button primary">Create issue</button>
      </div>
    </fieldset>
  </form>
</template>
