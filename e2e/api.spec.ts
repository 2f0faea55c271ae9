import { expect, test } from './support/test'

const draft = { title: 'Print a packing slip', description: '', status: 'todo', priority: 2, projectId: 1, assigneeId: null }

test('the API refuses what does not fit the shapes, names the field, and stores nothing', async ({ request }) => {
  const newest = async () => (await request.get('/api/issues?limit=1')).json()
  const before = await newest()
  for (const [field, value] of Object.entries({ title: '  ', description: null, status: 'later', priority: 5, projectId: 99, assigneeId: 99 })) {
    const replies = [
      await request.post('/api/issues', { data: { ...draft, [field]: value } }),
      await request.patch('/api/issues/10000', { data: { [field]: value } }),
    ]
    for (const reply of replies) expect(await reply.json()).toMatchObject({ statusCode: 422, message: expect.stringContaining(`${field}: `) })
  }
  expect((await request.get('/api/issues?limit=0')).status()).toBe(422)
  expect((await request.delete('/api/issues/abc')).status()).toBe(404)
  expect(await newest()).toEqual(before)
})

test('a body cannot set the id, the date or the version', async ({ request }) => {
  const { data: before } = await (await request.get('/api/issues/10000')).json()
  const reply = await request.patch('/api/issues/10000', { data: { id: 1, createdAt: '2000-01-01', version: 99, priority: 1 } })
  expect(await reply.json()).toEqual({ data: { ...before, priority: 1, version: before.version + 1 } })
})
