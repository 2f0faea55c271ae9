<script setup lang="ts">
import type { Draft } from '#shared/shapes'
import { labels } from '~/stores/labels'
import { people } from '~/stores/people'
import { projects } from '~/stores/projects'
import { PRIORITIES, STATUSES } from '~/wording'

const { issue } = defineProps<{ issue: Omit<Draft, 'title' | 'description'> }>()
const emit = defineEmits<{ edit: [changes: Partial<Draft>] }>()

const toOptions = (rows: { id: number, name: string }[]) => rows.map(({ id, name }) => [id, name] as const)
const { data: personOptions } = useStoreView(people, 'list', toOptions)
const { data: projectOptions } = useStoreView(projects, 'list', toOptions)
const { data: labelList } = useStoreView(labels, 'list')
const labelIds = computed({ get: () => issue.labelIds, set: labelIds => emit('edit', { labelIds }) })
</script>

<template>
  <div class="properties">
    <label class="field">Status
      <OptionSelect
        :model-value="issue.status"
        :options="STATUSES"
        @update:model-value="$emit('edit', { status: $event })"
      />
    </label>
    <label class="field">Priority
      <OptionSelect
        :model-value="issue.priority"
        :options="PRIORITIES"
        @update:model-value="$emit('edit', { priority: $event })"
      />
    </label>
    <label class="field">Assignee
      <OptionSelect
        :model-value="issue.assigneeId"
        :options="[[null, 'Unassigned'], ...personOptions]"
        @update:model-value="$emit('edit', { assigneeId: $event })"
      />
    </label>
    <label class="field">Project
      <OptionSelect
        :model-value="issue.projectId"
        :options="projectOptions"
        @update:model-value="$emit('edit', { projectId: $event })"
      />
    </label>
    <div class="labels" role="group" aria-label="Labels">
      <label v-for="label in labelList" :key="label.id">
        <input v-model="labelIds" type="checkbox" :value="label.id"><LabelChip :label />
      </label>
    </div>
  </div>
</template>

<style scoped>
.properties { display: grid; grid-template-columns: repeat(auto-fit, minmax(8.5rem, 1fr)); gap: 1rem; }
.labels { display: flex; flex-wrap: wrap; grid-column: 1 / -1; gap: 0.5rem 1rem; }
.labels label { display: flex; align-items: center; gap: 0.35rem; cursor: pointer; }
</style>
