const issueShape = shape(f => ({
  id: f.number(),
  title: f.string(),
  status: f.enum(['open', 'started', 'closed']),
  votes: f.number(),
  projectId: f.number(),
  updatedAt: f.string(),
}))

export const issueStore = createStore({
  name: 'issues',
  model: ({ many }) => ({ list: many(issueShape) }),
  view: ({ from }) => ({ issues: from('list') }),
  action: ({ api }) => ({ list: api.get({ url: '/api/issues' }, { model: 'list', mode: 'set' }) }),
})
