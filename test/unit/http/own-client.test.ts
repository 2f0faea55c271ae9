import { ofetch } from 'ofetch'
import {
  ActionApiError, configureStores, createResource, createStore, toError, useStoreQuery,
} from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { effectScope, ref } from 'vue'
import { serveRest } from '../../support/clients/rest'
import { createTasks, taskShape } from '../../support/clients/tasks'
import { serve } from '../../support/server'

const meta = (_, headers) => ({ total: Number(headers.get('x-total-count')) })
const defineTasks = options => createResource({ name: 'tasks', url: '/tasks', shape: taskShape, meta, ...options })
const failureOf = call => call.then(() => expect.unreachable('the call succeeded'), error => error)

function query(...args) {
  const scope = effectScope()
  onTestFinished(() => scope.stop())
  return scope.run(() => useStoreQuery(...args))
}

describe.each(['the app', 'a resource'])('with an ofetch instance as the client of %s', (owner) => {
  async function start(defaults = {}) {
    const server = await serveRest()
    const client = ofetch.create({ baseURL: server.url, headers: { 'x-client': 'own' }, ...defaults })
    configureStores({ client: owner === 'the app' ? client : ofetch.create({ baseURL: `${server.url}/wrong` }) })
    const tasks = defineTasks(owner === 'the app' ? {} : { client: () => client })
    const open = await query(tasks, 'list', { query: { status: 'open', perPage: 2 } })
    return { server, tasks, open, ids: () => open.data.value.list.map(({ id }) => id) }
  }

  it('filters and pages stay true through a create, an update and a delete', async () => {
    const { server, tasks, open, ids } = await start()
    const second = await query(tasks, 'list', { query: { status: 'open', perPage: 2, page: 2 } })
    expect([ids(), second.data.value.list.length, open.data.value.meta]).toEqual([[1, 3], 1, { total: 3 }])

    await tasks.action.create({ body: { title: 'New', status: 'open' } })
    await tasks.action.update({ params: { id: 1 }, body: { status: 'done' } })
    await tasks.action.delete({ params: { id: 3 } })
    await expect.poll(() => [ids(), open.data.value.meta]).toEqual([[5, 6], { total: 2 }])
    expect(new Set(server.requests.map(({ headers }) => headers['x-client']))).toEqual(new Set(['own']))
  })

  it('a refusal is rolled back, and has its field errors and the server\'s words', async () => {
    const onResponseError = vi.fn()
    const { tasks, open } = await start({ onResponseError })
    const error = await failureOf(tasks.action.update({ params: { id: 1 }, body: { title: '' } }))
    expect(error).toMatchObject({ fields: { title: ['Give it a title.'] }, serverMessage: 'The task is not valid.' })
    expect([open.data.value.list[0].title, onResponseError.mock.calls.length]).toEqual(['Task 1', 1])
  })

  it('a write whose reply is lost is sent once, and the list asks what became of it', async () => {
    const { server, tasks, ids } = await start({ retry: 3 })
    server.loseNextReply()
    expect((await failureOf(tasks.action.delete({ params: { id: 1 } }))).kind).toBe('network')
    await expect.poll(ids).toEqual([3, 5])
    expect(server.requests.filter(({ method }) => method === 'DELETE')).toHaveLength(1)
  })

  it('an abort closes the connection', async () => {
    const { server, tasks } = await start()
    const held = server.holdNextReply()
    const controller = new AbortController()
    const failure = failureOf(tasks.action.get({ params: { id: 2 }, signal: controller.signal }))
    await held.arrived
    controller.abort()
    expect((await failure).name).toBe('AbortError')
    await held.closed
  })

  it('a 401 runs `refresh`, and the interceptors run again', async () => {
    let token = 'old'
    const { server, tasks } = await start({ onRequest: ({ options }) => options.headers.set('x-token', token) })
    configureStores({ refresh: () => token = 'new' })
    server.answerNext(new Response(null, { status: 401 }))
    await tasks.action.get({ params: { id: 2 } })
    expect(server.requests.slice(1).map(({ headers }) => headers['x-token'])).toEqual(['old', 'new'])
  })

  it('no message quotes the client\'s secrets that a server echoes', async () => {
    const { server, tasks } = await start({ query: { key: 'sk_live' } })
    const message = 'The Basic Plan has no /tasks/2?key=sk_live for Bearer sk_live'
    server.answerNext(Response.json({ message }, { status: 403 }))
    const error = await failureOf(tasks.action.get({ params: { id: 2 } }))
    expect(error.serverMessage).toBe('The Basic Plan has no /tasks/2 for Bearer')
    expect(error.message).not.toContain('sk_live')
  })
})

describe('a client function', () => {
  it.each(['the app', 'a resource'])('of %s that changes its instance never shows the other\'s rows', async (owner) => {
    const serveTitle = title => serveRest(createTasks([{ id: 1, title, status: 'open' }]))
    const servers = [await serveTitle('A'), await serveTitle('B')]
    const clients = servers.map(({ url }) => ofetch.create({ baseURL: url }))
    const tenant = ref(0)
    const client = () => clients[tenant.value]
    if (owner === 'the app') configureStores({ client })
    const tasks = defineTasks({ staleTime: Infinity, ...owner !== 'the app' && { client } })

    const titles = []
    for (tenant.value of [0, 1, 0, 1]) titles.push((await tasks.action.list()).list[0].title)
    expect(titles).toEqual(['A', 'B', 'A', 'B'])

    const { data } = await query(tasks, 'list')
    tenant.value = 0
    await expect.poll(() => data.value?.list[0].title).toBe('A')
  })

  it('that makes a new instance each time still has its results cached', async () => {
    const server = await serveRest()
    const tasks = defineTasks({ staleTime: Infinity, client: () => ofetch.create({ baseURL: server.url }) })
    await tasks.action.list()
    await tasks.action.list()
    expect(server.requests).toHaveLength(1)
  })

  it.each([() => undefined, () => fetch, () => JSON.parse('sk_live'), {}, 'api'])('%s is refused', async (client) => {
    const { kind, message } = await failureOf(defineTasks({ client }).action.list())
    expect([kind, message]).toEqual(['request', expect.stringMatching(/^tasks\.list: nothing was sent: the client/)])
    expect(message).not.toContain('sk_live')
  })
})

describe('isEndpoint', () => {
  const API = 'https://api.example/v1'

  async function isEndpoint(endpoint, request, config = {}) {
    const app = createTestApp({ action: { endpoint } })
    configureStores({ ...config, headers: ({ isEndpoint }) => ({ 'x-is': String(isEndpoint) }) })
    const store = createStore({ name: 'any', model: () => ({}), action: ({ api }) => ({ get: api.get(request) }) })
    await store.action.get().catch(() => {})
    return JSON.parse(app.requests[0].headers['x-is'])
  }

  it.each([
    [API, { url: '/tasks' }, true],
    [`${API}/`, { url: '' }, true],
    [API, { url: `${API}/tasks?a=1` }, true],
    [API, { url: '/tasks', client: ofetch }, true],
    ['/api', { url: '/tasks' }, true],
    [undefined, { url: '/tasks' }, true],
    [API, { url: `${API}0/tasks` }, false],
    [API, { url: '/../other' }, false],
    ['https://api.example', { url: 'https://api.example.other.example/tasks' }, false],
    ['https://api.example', { url: 'http://api.example/tasks' }, false],
    ['/api', { url: '/tasks', endpoint: 'https://other.example/api' }, false],
    [undefined, { url: '//other.example/tasks' }, false],
    [undefined, { url: '/tasks', client: ofetch.create({ baseURL: 'https://other.example' }) }, false],
  ])('with the endpoint %s and %j is %s', async (endpoint, request, expected) => {
    expect(await isEndpoint(endpoint, request)).toBe(expected)
  })

  it('is true under the app\'s own client', async () => {
    expect(await isEndpoint(undefined, { url: '/tasks' }, { client: ofetch.create({ baseURL: API }) })).toBe(true)
  })
})

describe('an async `transformer.request`', () => {
  it('is awaited', async () => {
    const server = await serveRest()
    const request = async given => ({ ...given, headers: { 'x-signed': 'yes' } })
    await defineTasks({ endpoint: server.url }).action.list({ transformer: { request } })
    expect(server.requests[0].headers['x-signed']).toBe('yes')
  })

  it('that rejects sends nothing', async () => {
    const server = await serveRest()
    const request = () => Promise.reject(new Error('No key'))
    const error = await failureOf(defineTasks({ endpoint: server.url }).action.list({ transformer: { request } }))
    expect([error.message, server.requests]).toEqual(['tasks.list: nothing was sent: No key.', []])
  })
})

it('toError keeps the status and body of a refusal that ofetch has thrown', async () => {
  const { url } = await serve(() => Response.json({ reason: 'gone' }, { status: 410 }))
  const error = toError(await failureOf(ofetch(url)), ActionApiError)
  expect(error).toMatchObject({ kind: 'http', status: 410, statusText: 'Gone', data: { reason: 'gone' } })
})
