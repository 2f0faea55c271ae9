<script setup lang="ts">
import { issues } from '~/stores/issues'

definePageMeta({ validate: route => /^\d+$/.test(String(route.params.id)) })

const params = { id: Number(useRoute().params.id) }
const { data, preview, loading, error, refresh } = useStoreQuery(issues, 'get', { params })
const { values, errors, conflicts, dirty, saving, submit, reset } = useStoreForm(issues, 'update', { params }, {
  draft: true,
  optimistic: true,
})
const { execute: update } = useStoreAction(issues, 'update', { throws: false })
const { execute: close } = useStoreAction(issues, 'close', { throws: false })
const { execute: remove } = useStoreAction(issues, 'delete', { throws: false })

// Coming from a list, all but the description is known before the issue's own request ends.
const issue = computed(() => data.value?.current ?? preview.value)
useHead({ title: () => issue.value?.title })

const properties = computed(() => issue.value && {
  ...issue.value,
  projectId: issue.value.project.id,
  assigneeId: issue.value.assignee?.id ?? null,
  labelIds: issue.value.labels.map(label => label.id),
})

const editing = ref(false)
const editButton = useTemplateRef('editButton')
watch(editing, open => open || editButton.value?.focus(), { flush: 'post' })
// Unsaved edits are never out of sight, be they a draft's or those of a refused save.
watchEffect(() => {
  if (dirty.value && !saving.value) editing.value = true
})

async function save() {
  editing.value = false
  // After a failure the form still holds what was typed.
  if (!await submit()) editing.value = true
}

function cancel() {
  editing.value = false
  reset()
}

function deleteIssue() {
  const cameFromList = history.state.back && !history.state.back.startsWith('/issues/')
  if (cameFromList) history.back()
  else navigateTo('/', { replace: true })
  remove({ params })
}
</script>

<template>
  <div class="narrow">
    <LoadError v-if="error" what="the issue" :error @retry="refresh" />
    <LoadingRows v-else-if="!issue && loading" />
    <p v-else-if="!issue" class="problem" role="alert">This issue does not exist. It has been deleted.</p>

    <!-- What is being typed stays on show, even if someone deletes the issue. -->
    <article v-if="issue || editing">
      <header v-if="issue">
        <p class="facts muted">
          <StatusIcon :status="issue.status" />
          #{{ issue.id }} · Opened
          <NuxtTime :datetime="issue.createdAt" date-style="medium" locale="en" />
          <PendingMark :issue />
        </p>
        <h1>{{ issue.title }}</h1>
      </header>

      <form v-if="editing" method="post" class="card stack" @submit.prevent="save" @keydown.esc="cancel">
        <TextField v-model="values.title" label="Title" :error="errors.title" :theirs="conflicts.title" autofocus />
        <TextField
          v-model="values.description"
          label="Description"
          :error="errors.description"
          :theirs="conflicts.description"
          multiline
        />
        <div class="actions">
          <button class="button" type="button" @click="cancel">Cancel</button>
          <button class="button primary">Save</button>
        </div>
      </form>
      <div v-else class="card stack">
        <p v-if="data?.current.description" class="description">{{ data.current.description }}</p>
        <p v-else-if="!error" class="description muted">{{ data ? 'No description.' : 'Loading…' }}</p>
        <div class="actions">
          <button v-if="issue?.status !== 'done'" class="button close" @click="close({ params })">Mark as done</button>
          <DeleteButton @confirm="deleteIssue" />
          <button v-if="data" ref="editButton" class="button" @click="editing = true">Edit</button>
        </div>
      </div>
      <IssueProperties v-if="properties" :issue="properties" @edit="update({ params, body: $event })" />
    </article>
    <CommentFeed :issue-id="params.id" :has-issue="!!issue" />
  </div>
</template>

<style scoped>
.facts { display: flex; align-items: center; gap: 0.4rem; min-height: 1.5rem; margin-bottom: 0.5rem; }
.description { line-height: 1.6; white-space: pre-wrap; overflow-wrap: anywhere; }
.actions { flex-wrap: wrap; }
.close { margin-right: auto; }
.properties { margin-top: 1.5rem; }
</style>
