import { once } from 'node:events'
import { configureStores, eventStream, resetStores, useStoreLive, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, vi } from 'vitest'
import { ref } from 'vue'
import { takeLogs } from '../../support/logs'
import { serve } from '../../support/server'
import { mount, resource, slugShape, task } from '../truth/tasks'

const until = check => vi.waitFor(check, { timeout: 20_000, interval: 5 })
const data = value => `data: ${JSON.stringify(value)}\n\n`

async function setUp(options) {
  const server = await serve()
  createTestApp({ network: true, action: { endpoint: server.url } })
  const tasks = resource(options)

  /** Answers the next request with a stream. */
  async function accept() {
    const request = await server.next()
    request.raw.writeHead(200, { 'content-type': 'text/event-stream; charset=utf-8' }).flushHeaders()
    return { ...request, send: text => request.raw.write(text), closed: once(request.raw, 'close') }
  }

  const listen = (source = eventStream('/events'), options) => mount(() => useStoreLive(tasks, source, options))
  const holds = rows => until(() => expect(tasks.view.list.value).toEqual(rows))
  return { server, tasks, accept, listen, holds }
}

/** Puts a stream that the test fills, or a reply of its own, behind `fetch`. The clock moves by hand. */
function offline(answer) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] })
  vi.spyOn(Math, 'random').mockReturnValue(0)
  const times = []
  vi.spyOn(globalThis, 'fetch').mockImplementation(async () => {
    times.push(performance.now())
    return answer(times.length)
  })
  return () => times.slice(1).map((time, index) => time - times[index])
}

const streamOf = body => new Response(body, { headers: { 'content-type': 'text/event-stream' } })

describe('eventStream', () => {
  it('reads events by their names', async () => {
    const { accept, listen, holds } = await setUp()
    const { status, error } = listen(eventStream('/events', { events: { deleted: 'remove' } }))
    expect(status.value).toBe('connecting')
    const { send } = await accept()
    send(`: hello\n\n${data([task(1), task(2)])}event: upsert\n${data(task(3))}event: constructor\ndata: ping\n\n`)
    send(`event: remove\ndata: 1\n\nevent: deleted\n${data(task(2))}data:\n\n`)
    await holds([task(3)])
    expect([status.value, error.value]).toEqual(['open', null])
  })

  it('takes an identifier without quotes', async () => {
    const { accept, listen, holds } = await setUp({ shape: slugShape, identifier: 'slug' })
    listen()
    const { send } = await accept()
    const rows = ['a-b', '12345678901234567890', 'kept'].map(slug => ({ slug, title: '', status: '' }))
    send(`${data(rows)}event: remove\ndata: a-b\n\nevent: remove\ndata: 12345678901234567890\n\n`)
    await holds([rows[2]])
  })

  it('sends the store\'s headers, and follows its URL and params', async () => {
    const { accept, listen } = await setUp({ headers: { 'x-store': 'tasks', 'accept': 'application/json' } })
    configureStores({ headers: async () => ({ authorization: 'Bearer 1' }) })
    const [team, since] = [ref('a/b'), ref(1)]
    listen(eventStream(() => `/teams/:team/events?since=${since.value}`), { params: { team } })
    const first = await accept()
    expect(first.url).toBe('/teams/a%2Fb/events?since=1')
    expect(first.headers).toMatchObject({ accept: 'text/event-stream', authorization: 'Bearer 1' })
    expect(first.headers['x-store']).toBe('tasks')
    team.value = 'c'
    await first.closed
    const second = await accept()
    since.value = 2
    await second.closed
    expect([second.url, (await accept()).url]).toEqual(['/teams/c/events?since=1', '/teams/c/events?since=2'])
  })

  it('names a param that is missing', async () => {
    const { listen } = await setUp()
    const { status, error } = listen(eventStream('/teams/:team/events'))
    expect([status.value, error.value.kind]).toEqual(['idle', 'request'])
    expect(takeLogs()).toEqual([expect.stringContaining('"team"')])
  })

  it('reconnects with the last id, drops half an event, and catches up', async () => {
    const { server, tasks, accept, listen, holds } = await setUp()
    mount(() => useStoreQuery(tasks, 'list'))
    await (await server.next()).reply([task(1)])
    const { status } = listen(eventStream('/events'), { catchUp: false })
    const first = await accept()
    first.send(`id: é€\n${data(task(2))}id: 8\ndata: {"id":`)
    await holds([task(1), task(2)])
    first.raw.destroy()
    const second = await accept()
    expect(Buffer.from(second.headers['last-event-id'], 'latin1').toString()).toBe('é€')
    await (await server.next()).reply([task(3)])
    await holds([task(3)])
    expect([status.value, server.requests.length]).toEqual(['open', 4])
  })

  it('backs off up to thirty seconds, and leaves no timer behind', async () => {
    const down = new TypeError('Failed to fetch')
    const waits = offline(count => count % 2 ? Promise.reject(down) : new Response('', { status: 521 }))
    const live = mount(() => useStoreLive(resource(), eventStream('/events')))
    await vi.advanceTimersByTimeAsync(120_000)
    expect(waits()).toEqual([200, 400, 800, 1600, 3200, 6400, 12_800, 25_600, 30_000, 30_000])
    expect([live.status.value, live.error.value]).toEqual(['connecting', null])
    live.stop()
    expect(vi.getTimerCount()).toBe(0)
  })

  it('waits as long as the server asks, and stops at a 204', async () => {
    const replies = [new Response('', { status: 429, headers: { 'retry-after': '7' } }), streamOf('retry: 3000\n\n')]
    const waits = offline(() => replies.shift() ?? new Response(null, { status: 204 }))
    const { status, error } = mount(() => useStoreLive(resource(), eventStream('/events')))
    await vi.advanceTimersByTimeAsync(120_000)
    expect([waits(), status.value, error.value]).toEqual([[7000, 3000], 'idle', null])
  })

  it('starts its backoff over after a stream that has lasted', async () => {
    const lasting = () => new ReadableStream({ start: stream => void setTimeout(() => stream.close(), 6000) })
    const waits = offline(count => streamOf(count === 3 ? lasting() : ''))
    mount(() => useStoreLive(resource(), eventStream('/events')))
    await vi.advanceTimersByTimeAsync(7000)
    expect(waits()).toEqual([200, 400, 6200])
  })

  it('refreshes the credentials after a 401', async () => {
    const { server, accept, listen } = await setUp()
    let token = 1
    configureStores({ headers: () => ({ authorization: token }), refresh: () => void token++ })
    listen()
    await (await server.next()).reply({}, 401)
    expect((await accept()).headers.authorization).toBe('2')
  })

  it.each([
    [{ kind: 'http', status: 401 }, 2, () => Response.json({}, { status: 401 })],
    [{ status: 403, data: { message: 'No' } }, 1, () => Response.json({ message: 'No' }, { status: 403 })],
    [{ kind: 'http', status: 404 }, 1, () => new Response('', { status: 404 })],
    [{ kind: 'parse' }, 1, () => new Response('<html>', { headers: { 'content-type': 'text/html' } })],
  ])('stops at %o', async (expected, requests, answer) => {
    offline(answer)
    configureStores({ refresh: () => {} })
    const { status, error } = mount(() => useStoreLive(resource(), eventStream('/events')))
    await vi.advanceTimersByTimeAsync(120_000)
    expect(error.value).toMatchObject(expected)
    expect([status.value, fetch.mock.calls.length, takeLogs().length]).toEqual(['idle', requests, 1])
  })

  it('reports a bad event and goes on', async () => {
    const { accept, listen, holds } = await setUp({ maxDepth: 3 })
    const { error } = listen()
    const { send } = await accept()
    send(`data: {oops\n\n${data({ id: 'x' })}data: [[[[1]]]]\n\n${data(task(1))}`)
    await holds([task(1)])
    expect(takeLogs().join()).toMatch(/not valid JSON.*does not fit.*nests deeper/s)
    expect(error.value.kind).toBe('limit')
  })

  it('refuses an event past maxBytes before it has ended, and goes on after it', async () => {
    const { accept, listen, holds } = await setUp({ maxBytes: 100 })
    const { error } = listen()
    const { send } = await accept()
    send(`data: ${'x'.repeat(200)}`)
    await until(() => expect(error.value?.kind).toBe('limit'))
    send(`${'x'.repeat(200)}\n${data(task(1))}${data(task(2))}`)
    await holds([task(2)])
    expect(takeLogs()).toHaveLength(1)
  })

  it.each(['\n', '\r\n', '\r'])('reads the same wherever chunks end, with lines that end in %j', async (end) => {
    const [small, large] = [task(1, { title: '€😀' }), task(2, { title: '€'.repeat(30) })]
    const text = `${': ping\n'.repeat(30)}${data(small)}${data(large)}data: [\ndata: ${JSON.stringify(task(3))}]\n\n`
    const bytes = Buffer.from(text.replaceAll('\n', end))
    for (const size of [1, 2, 3, 7, 1000]) {
      const length = Math.ceil(bytes.length / size)
      const chunks = Array.from({ length }, (_, at) => bytes.subarray(at * size, (at + 1) * size))
      vi.spyOn(globalThis, 'fetch').mockResolvedValue(streamOf(new ReadableStream({
        start: stream => chunks.forEach(chunk => stream.enqueue(chunk)),
      })))
      createTestApp({ network: true })
      const tasks = resource({ maxBytes: 100 })
      mount(() => useStoreLive(tasks, eventStream('/events')))
      await until(() => expect(tasks.view.list.value).toEqual([small, task(3)]))
      expect(takeLogs()).toHaveLength(1)
    }
  })

  it('shares one connection, applies each event once, and closes with the last component', async () => {
    const { server, tasks, accept, listen, holds } = await setUp()
    const notes = resource({ name: 'notes' })
    const mutations = vi.fn()
    tasks.onAfterMutation('list:add', mutations)
    const [first, second] = [listen(), listen()]
    const { send, closed } = await accept()
    send(data(task(1)))
    await holds([task(1)])
    const third = mount(() => useStoreLive(notes, eventStream('/events')))
    second.stop()
    send(data(task(2)))
    await holds([task(1), task(2)])
    expect([third.status.value, notes.view.list.value, mutations.mock.calls.length]).toEqual(['open', [task(2)], 2])
    first.stop()
    third.stop()
    await closed
    expect(server.requests).toHaveLength(1)
  })

  it('starts without the last id after resetStores()', async () => {
    const { accept, listen, holds } = await setUp()
    listen()
    listen()
    const first = await accept()
    first.send(`id: 1\n${data(task(1))}`)
    await holds([task(1)])
    resetStores()
    await first.closed
    expect((await accept()).headers).not.toHaveProperty('last-event-id')
  })

  it('can be wrapped, to take rows out of an envelope', async () => {
    const { accept, listen, holds } = await setUp()
    listen(live => eventStream('/events')({ ...live, upsert: event => live.upsert(event.task) }))
    const { send } = await accept()
    send(data({ task: task(1) }))
    await holds([task(1)])
  })
})
