<script setup lang="ts">
import { drafts } from '~/stores/drafts'

useHead({ title: 'New issue' })

const { data: draft } = useStoreView(drafts, 'issue')
const { patch, reset } = useStoreModel(drafts, 'issue')
const { execute: submit, loading: submitting } = useStoreAction(drafts, 'submit', { throws: false })

function create() {
  // Not awaited: the issue is in the list at once.
  submit()
  navigateTo('/')
}
</script>

<template>
  <form class="narrow" @submit.prevent="create">
    <h1>New issue</h1>
    <fieldset class="card stack" :disabled="submitting">
      <IssueText :issue="draft" @edit="patch" />
      <IssueProperties :issue="draft" @edit="patch" />
      <div class="actions">
        <button class="button" type="button" @click="reset()">Clear</button>
        <button class="button primary">Create issue</button>
      </div>
    </fieldset>
  </form>
</template>
