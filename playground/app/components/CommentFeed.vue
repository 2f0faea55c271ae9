<script setup lang="ts">
import { comments } from '~/stores/comments'

const { issueId } = defineProps<{ issueId: number, hasIssue: boolean }>()
const call = { params: { issueId } }

const { data, error, refresh, hasPrevious, loadPrevious, loadingPrevious }
  = useStoreInfiniteQuery(comments, 'list', call, { insert: 'end' })
const { field, errors, dirty, saving, submit } = useStoreForm(comments, 'create', call, { draft: true })
</script>

<template>
  <!-- What is being typed stays on show, even if someone deletes the issue. -->
  <section v-if="hasIssue || dirty" aria-label="Comments">
    <h2>Comments</h2>
    <LoadError v-if="error" what="the comments" :error @retry="refresh" />
    <button v-if="hasPrevious" class="button" @click="loadPrevious">
      {{ loadingPrevious ? 'Loading…' : 'Show earlier comments' }}
    </button>
    <div v-if="data?.list.length" role="log">
      <div v-for="{ id, author, text } in data.list" :key="id" class="comment">
        <PersonAvatar :person="author" aria-hidden="true" :title="undefined" />
        <p><strong>{{ author?.name ?? 'A visitor' }}</strong>{{ text }}</p>
      </div>
    </div>
    <p v-else-if="data" class="muted">No comments yet.</p>

    <form method="post" @submit.prevent="submit">
      <textarea v-bind="field('text')" rows="2" aria-label="Your comment" placeholder="Add a comment" />
      <button class="button">{{ saving ? 'Sending…' : 'Send' }}</button>
    </form>
    <p v-if="errors.text" class="error" role="alert">{{ errors.text }}</p>
  </section>
</template>

<style scoped>
section, [role='log'] { display: grid; gap: 0.9rem; }
/* The room below lets the form scroll clear of a notice. */
section { margin-top: 1.5rem; padding-block: 1.5rem 7rem; border-top: 1px solid var(--line); }
section > .button { justify-self: start; }
.comment, form { display: flex; align-items: start; gap: 0.75rem; }
.comment p { white-space: pre-wrap; overflow-wrap: anywhere; }
.comment strong { display: block; font-size: 0.8rem; }
</style>
