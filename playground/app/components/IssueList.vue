<script setup lang="ts">
import type { Issue } from '#shared/shapes'
import { issues } from '~/stores/issues'
import { PRIORITIES } from '~/wording'

defineProps<{ rows: readonly Issue[], compact?: boolean }>()
const { keyOf, isTemporary } = useStoreModel(issues, 'list')
</script>

<template>
  <ul>
    <li v-for="issue in rows" :key="keyOf(issue)">
      <StatusIcon :status="issue.status" />
      <span v-if="!compact" class="number muted wide">{{ isTemporary(issue) ? 'New' : `#${issue.id}` }}</span>
      <IssueLink :issue class="title" />
      <PendingMark :issue />
      <LabelChip v-for="label in compact ? [] : issue.labels" :key="label.id" :label class="wide" />
      <span v-if="issue.priority > 2" class="chip priority" :data-level="issue.priority">
        {{ PRIORITIES.get(issue.priority) }}
      </span>
      <template v-if="!compact">
        <ProjectName :project="issue.project" class="muted wide" />
        <PersonAvatar :person="issue.assignee" />
      </template>
    </li>
  </ul>
</template>

<style scoped>
li { position: relative; display: flex; align-items: center; gap: 0.75rem; min-height: 2.9rem; padding: 0.5rem 1rem; }
li + li { border-top: 1px solid var(--line); }
li:hover { background: var(--sunken); }
.number { width: 3.4rem; font-size: 0.85rem; font-variant-numeric: tabular-nums; }
.title { flex: 1; font-weight: 500; overflow-wrap: anywhere; outline: none; }
a::after { content: ''; position: absolute; inset: 0; border-radius: 10px; }
a:focus-visible::after { outline: var(--ring); outline-offset: -2px; }
.project { width: 6.5rem; margin-left: 0.75rem; font-size: 0.85rem; }
.priority { border: 1px solid var(--line); color: var(--muted); }
.priority[data-level='4'] { border-color: transparent; color: var(--danger); background: var(--danger-soft); }
</style>
