<script setup lang="ts">
import type { Draft } from '#shared/shapes'
import { people } from '~/stores/people'
import { projects } from '~/stores/projects'
import { PRIORITIES, STATUSES } from '~/wording'

defineProps<{ issue: Omit<Draft, 'description'> }>()
defineEmits<{ edit: [changes: Partial<Draft>] }>()

const toOptions = (rows: { id: number, name: string }[]) => rows.map(({ id, name }) => [id, name] as const)
const { data: personOptions } = useStoreView(people, 'list', toOptions)
const { data: projectOptions } = useStoreView(projects, 'list', toOptions)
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
  </div>
</template>

<style scoped>
.properties { display: grid; grid-template-columns: repeat(auto-fit, minmax(8.5rem, 1fr)); gap: 1rem; }
</style>
