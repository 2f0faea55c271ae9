import { createResource, useStoreForm, useStoreInfiniteQuery, useStoreQuery } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { ofetchSource, openapiSource, serveRest } from '../../support/clients/rest'
import { servePostgrest, supabaseSource } from '../../support/clients/supabase'
import { taskShape } from '../../support/clients/tasks'
import { serveTrpc, trpcSource } from '../../support/clients/trpc'
import { errorOf, ids, mount, titles } from '../truth/tasks'

const SECRET = 'SECRET-1234'

describe.each([
  ['tRPC', serveTrpc, trpcSource, { unwrap: { list: 'items' }, meta: ({ total }) => total }],
  ['openapi-fetch', serveRest, openapiSource, { meta: (_, headers) => Number(headers.get('x-total-count')) }],
  ['ofetch', serveRest, ofetchSource, { meta: ({ total }) => total }],
  ['supabase-js', servePostgrest, supabaseSource, { meta: ({ count }) => count }],
])('a resource over %s', (_, serve, connect, options) => {
  async function setUp() {
    const server = await serve()
    const source = connect(server.url, SECRET)
    const tasks = createResource({ name: 'tasks', shape: taskShape, source, retry: 0, ...options })
    async function list(query) {
      const shown = mount(() => useStoreQuery(tasks, 'list', { query }))
      await expect.poll(() => shown.data.value).toBeDefined()
      return shown
    }
    return { server, tasks, list }
  }

  it('keeps a filtered page and its total true through a create, an update and a delete', async () => {
    const { tasks, list } = await setUp()
    const page = await list({ status: 'open', page: 2, perPage: 2 })
    const shown = () => [ids(page), page.data.value.meta]
    expect(shown()).toEqual([[5], 3])

    expect(await tasks.action.create({ body: { title: 'New' } })).toMatchObject({ list: { id: 6, status: 'open' } })
    await expect.poll(shown).toEqual([[5, 6], 4])
    await tasks.action.update({ params: { id: '2' }, body: { status: 'open' } })
    await expect.poll(shown).toEqual([[3, 5], 5])
    await tasks.action.delete({ params: { id: 1 } })
    await expect.poll(shown).toEqual([[5, 6], 4])
    expect(await tasks.action.get({ params: { id: 2 } })).toMatchObject({ current: { id: 2, status: 'open' } })
  })

  it('loads more', async () => {
    const { tasks } = await setUp()
    const next = (_, __, page) => page < 3 && { query: { page: page + 1 } }
    const feed = mount(() => useStoreInfiniteQuery(tasks, 'list', { query: { perPage: 2 } }, { next }))
    await expect.poll(() => ids(feed)).toEqual([1, 2])
    await feed.loadNext()
    expect([ids(feed), feed.data.value.meta]).toEqual([[1, 2, 3, 4], 5])
  })

  it('takes a refused write back, and gives its field errors and no secret', async () => {
    const { tasks, list } = await setUp()
    const all = await list()
    const refused = errorOf(tasks.action.update({ params: { id: 1 }, body: { title: '' } }))
    expect(titles(all)[0]).toBe('')
    const error = await refused
    expect(error).toMatchObject({ kind: 'http', fields: { title: [expect.any(String)] } })
    expect(JSON.stringify([error.message, error.serverMessage, error.data])).not.toContain(SECRET)
    expect(titles(all)[0]).toBe('Task 1')
  })

  it('fills a form, shows the server\'s refusal in it, and saves it', async () => {
    const { server, tasks } = await setUp()
    const form = mount(() => useStoreForm(tasks, 'update', { params: { id: 2 } }))
    await expect.poll(() => form.values.title).toBe('Task 2')
    form.values.title = ''
    await form.submit()
    expect(form.errors.value.title).toBeTruthy()
    form.values.title = 'Edited'
    await form.submit()
    expect(server.rows[1].title).toBe('Edited')
  })

  it('finds a write whose reply was lost', async () => {
    const { server, tasks, list } = await setUp()
    const all = await list()
    server.loseNextReply()
    const error = await errorOf(tasks.action.create({ body: { title: 'Lost' } }))
    expect(error).toMatchObject({ kind: 'network', message: expect.stringMatching(/^tasks\.create: /) })
    expect(error.message).not.toContain(SECRET)
    await expect.poll(() => ids(all)).toEqual([1, 2, 3, 4, 5, 6])
  })

  it('ends the request of an aborted call', async () => {
    const { server, tasks } = await setUp()
    const { arrived, closed } = server.holdNextReply()
    const controller = new AbortController()
    const ended = errorOf(tasks.action.list({ signal: controller.signal }))
    await arrived
    controller.abort()
    expect(await ended).toMatchObject({ name: 'AbortError' })
    await closed
    expect(tasks.view.list.value).toEqual([])
  })
})
