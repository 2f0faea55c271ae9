export const issueStore = createResource({
  name: 'issues',
  url: '/api/issues',
  shape: shape(f => ({
    id: f.number(),
    title: f.string(),
    status: f.enum(['open', 'started', 'closed']),
    votes: f.number(),
    projectId: f.number(),
    updatedAt: f.string(),
  })),
})
