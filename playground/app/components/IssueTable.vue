<script setup lang="ts">
import { useVirtualizer } from '@tanstack/vue-virtual'
import type { Issue } from '#shared/shapes'
import { issues } from '~/stores/issues'
import { table } from '~/stores/table'
import type { Column } from '~/stores/table'
import { PRIORITIES } from '~/wording'

const { live } = defineProps<{ live: boolean }>()

const COLUMNS: [Column, string][] = [
  ['id', 'Number'],
  ['title', 'Title'],
  ['project', 'Project'],
  ['assignee', 'Assignee'],
  ['priority', 'Priority'],
]
const ROW_HEIGHT = 44

const { data: rows } = useStoreView(issues, 'table')
const { data: settings, track } = useStoreView(table, 'settings')
const { execute: sortBy } = useStoreCompose(table, 'sortBy')
const { execute: update } = useStoreAction(issues, 'update', { throws: false })
const { keyOf, isTemporary } = useStoreModel(issues, 'list')
const numberOf = (row: Issue) => isTemporary(row) ? 'New' : `#${row.id}`

// The router restores only the window's scroll.
const offset = useState('table-offset', () => 0)
onBeforeUnmount(() => offset.value = scroller.value?.scrollTop ?? 0)

const scroller = useTemplateRef('scroller')
const virtualizer = useVirtualizer(computed(() => ({
  count: rows.value.length,
  getScrollElement: () => scroller.value,
  estimateSize: () => ROW_HEIGHT,
  initialOffset: offset.value,
  overscan: 5,
})))
const visible = computed(() => {
  return virtualizer.value.getVirtualItems().map(({ index, start }) => ({ index, start, row: rows.value[index]! }))
})
track(() => scroller.value?.scrollTo({ top: 0 }))

const setPriority = (id: number, priority: number) => update({ params: { id }, body: { priority } })

function editAnyVisibleRow() {
  const row = visible.value[Math.floor(Math.random() * visible.value.length)]?.row
  if (row) setPriority(row.id, row.priority % PRIORITIES.size + 1)
}

watch(() => live, (_, __, onCleanup) => {
  if (!live) return
  const timer = setInterval(editAnyVisibleRow, 250)
  onCleanup(() => clearInterval(timer))
}, { immediate: true })
</script>

<template>
  <div ref="scroller" class="card scroller" role="table" aria-label="All issues" :aria-rowcount="rows.length + 1">
    <div class="row head" role="row" aria-rowindex="1">
      <div
        v-for="[column, label] in COLUMNS"
        :key="column"
        :class="{ wide: column === 'id' || column === 'project' }"
        role="columnheader"
        :aria-sort="settings.column === column ? `${settings.direction}ending` : undefined"
      >
        <button @click="sortBy(column)">
          {{ label }}<AppIcon v-if="settings.column === column" :name="settings.direction" />
        </button>
      </div>
    </div>
    <div class="body" role="rowgroup" :style="{ height: `${virtualizer.getTotalSize()}px` }">
      <div
        v-for="{ index, start, row } in visible"
        :key="keyOf(row)"
        class="row"
        role="row"
        :aria-rowindex="index + 2"
        :style="{ top: `${start}px`, height: `${ROW_HEIGHT}px` }"
      >
        <div role="cell" class="muted wide">{{ numberOf(row) }}</div>
        <div role="cell">
          <StatusIcon :status="row.status" class="wide" />
          <IssueLink :issue="row" class="cut" />
          <PendingMark :issue="row" />
        </div>
        <div role="cell" class="muted wide"><ProjectName :project="row.project" /></div>
        <div role="cell">
          <PersonAvatar :person="row.assignee" />
          <span class="cut wide" aria-hidden="true">{{ row.assignee?.name }}</span>
        </div>
        <div role="cell">
          <OptionSelect
            :model-value="row.priority"
            :options="PRIORITIES"
            :aria-label="`Priority of ${numberOf(row)}`"
            @update:model-value="setPriority(row.id, $event)"
          />
        </div>
      </div>
    </div>
    <p v-if="!rows.length" class="empty"><strong>No issues match.</strong> Try other words.</p>
  </div>
</template>

<style scoped>
.scroller { height: max(20rem, 100dvh - 10.75rem); overflow: hidden auto; scroll-padding-top: 3rem; font-size: 0.9rem; }
.body { position: relative; }
.row {
  display: grid;
  grid-template-columns: 4.75rem minmax(0, 1fr) minmax(0, 6.5rem) minmax(0, 10rem) 6.25rem;
  gap: 0.75rem;
  padding-inline: 1rem;
  border-bottom: 1px solid var(--line);
  font-variant-numeric: tabular-nums;
}
.body .row { position: absolute; inset-inline: 0; }
.row > div { display: flex; align-items: center; gap: 0.5rem; }
.head { position: sticky; z-index: 1; top: 0; height: 2.5rem; background: var(--sunken); }
.head button {
  display: flex;
  align-items: center;
  gap: 0.2rem;
  padding: 0.3rem 0;
  border: 0;
  color: var(--muted);
  background: none;
  font-size: 0.8rem;
  font-weight: 600;
  cursor: pointer;
}
.head [aria-sort] button { color: var(--text); }
.cut { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
a:hover { text-decoration: underline; }
select { min-height: 1.9rem; padding: 0 0.3rem; border-color: var(--line); }

@media (width < 52rem) {
  .row { grid-template-columns: minmax(0, 1fr) 4rem 5.75rem; gap: 0.5rem; padding-inline: 0.75rem; }
  a.cut {
    display: -webkit-box;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 2;
    font-size: 0.85rem;
    line-height: 1.2;
    white-space: normal;
  }
}
</style>
