import type { ShapeInfer } from 'nuxt-shapestore/runtime'
import { fold } from '#shared/fold'

const settingsShape = shape(f => ({
  filter: f.string(),
  column: f.enum(['id', 'title', 'project', 'priority', 'assignee']),
  direction: f.enum(['desc', 'asc']),
}))

export type Column = ShapeInfer<typeof settingsShape>['column']

/** How the table of all issues is filtered and sorted. */
export const table = createStore({
  name: 'table',
  model: ({ one }) => ({ settings: one(settingsShape) }),
  view: ({ from }) => ({
    settings: from('settings'),
    needle: from('settings', ({ filter }) => fold(filter.trim())),
  }),
  compose: ({ model, view }) => ({
    sortBy(column: Column) {
      const now = view.settings.value
      model.settings.patch({ column, direction: now.column === column && now.direction === 'asc' ? 'desc' : 'asc' })
    },
  }),
})
