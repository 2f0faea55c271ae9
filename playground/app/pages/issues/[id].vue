<script setup lang="ts">
import type { Draft, DraftText } from '#shared/shapes'
import { issues } from '~/stores/issues'

definePageMeta({ validate: route => /^\d+$/.test(String(route.params.id)) })

const params = { id: Number(useRoute().params.id) }
const { data, loading, error, refresh } = useStoreQuery(issues, 'get', { params })
const { data: listed } = useStoreView(issues, 'byId', find => find(params.id))
const { execute: update } = useStoreAction(issues, 'update', { throws: false })
const { execute: remove } = useStoreAction(issues, 'delete', { throws: false })

// Coming from a list, the issue is known before its own request ends.
const issue = computed(() => data.value?.current ?? listed.value)
useHead({ title: () => issue.value?.title })

const edited = ref<DraftText>()
const editButton = useTemplateRef('editButton')
watch(edited, open => open || editButton.value?.focus(), { flush: 'post' })

const save = (body: Partial<Draft>) => update({ params, body })

async function saveText(text: DraftText) {
  edited.value = undefined
  // On failure the form opens again, so that nothing typed is lost.
  if (!await save(text)) edited.value ??= text
}

async function deleteIssue() {
  await navigateTo('/', { replace: true })
  remove({ params })
}
</script>

<template>
  <div class="narrow">
    <LoadError v-if="error" what="the issue" :error @retry="refresh" />
    <article v-if="issue">
      <p class="facts muted">
        <StatusIcon :status="issue.status" />
        #{{ issue.id }} · Opened
        <NuxtTime :datetime="issue.createdAt" date-style="medium" locale="en" />
        <PendingMark :issue />
      </p>
      <h1>{{ issue.title }}</h1>

      <form v-if="edited" class="card stack" @submit.prevent="saveText(edited)" @keydown.esc="edited = undefined">
        <IssueText :issue="edited" @edit="Object.assign(edited, $event)" />
        <div class="actions">
          <button class="button" type="button" @click="edited = undefined">Cancel</button>
          <button class="button primary">Save</button>
        </div>
      </form>
      <div v-else class="card stack">
        <p class="description" :class="{ muted: !issue.description }">{{ issue.description || 'No description.' }}</p>
        <div class="actions">
          <DeleteButton @confirm="deleteIssue" />
          <button ref="editButton" class="button" @click="edited = { title: issue.title, description: issue.description }">Edit</button>
        </div>
      </div>
      <IssueProperties :issue @edit="save" />
    </article>
    <LoadingRows v-else-if="loading" />
  </div>
</template>

<style scoped>
.facts { display: flex; align-items: center; gap: 0.4rem; min-height: 1.5rem; margin-bottom: 0.5rem; }
.description { line-height: 1.6; white-space: pre-wrap; overflow-wrap: anywhere; }
.properties { margin-top: 1.5rem; }
</style>
