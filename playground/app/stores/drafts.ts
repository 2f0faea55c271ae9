import { draftShape } from '#shared/shapes'
import { issues } from './issues'

/** The issue that is being written. It outlives a reload. */
export const drafts = createStore({
  name: 'drafts',
  extensions: [persist()],
  model: ({ one }) => ({
    issue: one(draftShape, { default: () => draftShape.defaults({ status: 'todo', priority: 2, projectId: 1, assigneeId: null }) }),
  }),
  view: ({ from }) => ({ issue: from('issue') }),
  action: ({ handler }) => ({
    // The draft is kept until the server has the issue.
    submit: handler(async ({ model, view }) => {
      await issues.action.create({ body: view.issue.value })
      model.issue.reset()
    }),
  }),
})
