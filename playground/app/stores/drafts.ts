import { draftShape } from '#shared/shapes'

/** The issue that is being written. It outlives a reload. */
export const drafts = createStore({
  name: 'drafts',
  extensions: [persist()],
  model: ({ one }) => ({
    issue: one(draftShape, {
      default: () => draftShape.defaults({ status: 'todo', priority: 2, projectId: 1, assigneeId: null }),
    }),
  }),
  view: ({ from }) => ({ issue: from('issue') }),
})
