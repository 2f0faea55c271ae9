import { createFetch, ofetch } from 'ofetch'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { fetchThrough } from '../../../src/runtime/http/client'
import { browserFetch } from '../../../src/runtime/http/csrf'
import { readReply } from '../../../src/runtime/http/reply'
import { send } from '../../../src/runtime/http/send'
import { serveRest } from '../../support/clients/rest'
import { serve } from '../../support/server'

afterEach(() => vi.unstubAllGlobals())

const OPTIONS = { label: 'tasks.act', fetch: browserFetch, retry: 0, signals: [], needsJson: true }

async function start(defaults = {}, server?) {
  server ??= await serveRest()
  const client = ofetch.create({ baseURL: server.url, ...defaults })
  const call = (request = {}, options = {}) =>
    send({ url: '/tasks', method: 'GET', headers: {}, query: {}, ...request }, { ...OPTIONS, client, ...options })
  return { server, client, call }
}

const post = body => ({ method: 'POST', body })

function throwing() {
  throw new Error('bad key sk_live')
}

describe('a request through a client', () => {
  it('has the client\'s base, headers and query beneath its own', async () => {
    const headers = { 'accept': 'application/vnd.a+json', 'content-type': 'application/vnd.b+json', 'x-a': 'client', 'x-b': 'client' }
    const { call, server } = await start({ headers, query: { key: 1, page: 1 } })
    await call({ ...post({ title: 'New' }), headers: { 'x-b': 'call' }, query: { page: 2, s: ['a,b', 'c'] } }, { queryFormat: { arrays: 'comma' } })
    expect(server.requests[0]).toMatchObject({ url: '/tasks?key=1&page=2&s=a%2Cb,c', headers: { ...headers, 'x-b': 'call' } })
  })

  it.each([undefined, 'application/vnd.api+json'])('has the media type %s as without one', async (mediaType) => {
    const { call, server } = await start()
    await call(post({ title: 'New', big: 1n }), { mediaType })
    await call({}, { mediaType })
    const type = mediaType ?? 'application/json'
    expect(server.requests).toMatchObject([{ headers: { 'accept': type, 'content-type': type }, body: { big: '1' } }, { headers: { accept: type } }])
  })

  it('keeps a form\'s boundary', async () => {
    const { call, server } = await start({ headers: { 'content-type': 'application/json' } }, await serve(() => ({})))
    await call(post(new FormData()))
    expect(server.requests[0].headers['content-type']).toContain('boundary')
  })

  it('is changed by onRequest, which runs in the app\'s context and sees a JSON body as an object', async () => {
    let isInside = false
    function run(work) {
      isInside = true
      const result = work()
      isInside = false
      return result
    }
    const { call, client, server } = await start({
      onRequest({ options }) {
        options.headers.set('x-inside', `${isInside}`)
        options.body = { ...options.body, status: 'done' }
      },
    })
    const { response } = await call(post({ title: 'New' }), { run, client: () => isInside && client })
    expect([response.data, server.requests[0].headers['x-inside']]).toEqual([{ id: 6, title: 'New', status: 'done' }, 'true'])
  })

  it('is sent by the client\'s own fetch', async () => {
    const { call, server } = await start()
    const own = vi.fn(fetch)
    await call({}, { client: createFetch({ fetch: own, defaults: { baseURL: server.url, credentials: 'include' } }) })
    expect(own.mock.calls).toMatchObject([[`${server.url}/tasks`, { credentials: 'include' }]])
  })

  it('carries the CSRF token to the client\'s base, and to no other origin', async () => {
    const [{ call, server }, other] = [await start(), await serveRest()]
    vi.stubGlobal('document', { cookie: 'csrf=token', baseURI: 'http://localhost/' })
    vi.stubGlobal('location', { origin: 'http://localhost' })
    const csrf = { cookie: 'csrf', header: 'x-csrf' }
    await call(post({ title: 'New' }), { csrf })
    await call({ ...post({ title: 'New' }), url: `${other.url}/tasks` }, { csrf })
    expect([server, other].map(({ requests }) => requests[0].headers['x-csrf'])).toEqual(['token', undefined])
  })

  it.each([
    ['onRequest throws', ofetch.create({ onRequest: throwing })],
    ['the client is none', () => undefined],
  ])('is refused if %s', async (_, client) => {
    const { error } = await (await start()).call({}, { client, retry: 2 })
    expect(error).toMatchObject({ kind: 'request', message: expect.stringMatching(/^tasks\.act: nothing was sent/), cause: expect.any(Error) })
    expect(error.message).not.toContain('sk_live')
  })

  it('is not sent if its time ran out during onRequest', async () => {
    const waiting = Promise.withResolvers()
    const failed = Promise.withResolvers()
    const { call } = await start({ onRequest: () => waiting.promise, onRequestError: failed.resolve })
    const fetch = vi.fn()
    expect((await call({ timeout: 1 }, { fetch })).error.kind).toBe('timeout')
    waiting.resolve()
    await failed.promise
    expect(fetch).not.toHaveBeenCalled()
  })

  it('is retried by us alone', async () => {
    const onResponseError = vi.fn()
    const { call, server } = await start({ retry: 5, onResponseError }, await serve(() => new Response('', { status: 503 })))
    expect((await call({}, { retry: 1 })).error.status).toBe(503)
    expect([server.requests.length, onResponseError.mock.calls.length]).toEqual([2, 2])
  })

  it('can be aborted', async () => {
    const { call, server } = await start()
    const held = server.holdNextReply()
    const controller = new AbortController()
    const pending = call({}, { signals: [controller.signal] })
    await held.arrived
    controller.abort('stop')
    await expect(pending).rejects.toBe('stop')
    await held.closed
  })
})

describe('a reply through a client', () => {
  it('is what onResponse leaves in `_data`', async () => {
    const onResponse = ({ response }) => void (response._data = response._data.map(({ id }) => id))
    const { response } = await (await start({ onResponse })).call({ query: { status: 'open', perPage: 2 } })
    expect([response.data, response.headers.get('x-total-count')]).toEqual([[1, 3], '3'])
  })

  it('is read by the client\'s parser', async () => {
    const server = await serve(() => new Response('1,2'))
    expect((await (await start({ parseResponse: text => text.split(',') }, server)).call()).response.data).toEqual(['1', '2'])
    expect((await (await start({ parseResponse: throwing }, server)).call()).error.kind).toBe('parse')
  })

  it.each([false, true])('that refuses has its field errors, with ignoreResponseError %s', async (ignoreResponseError) => {
    const { error } = await (await start({ ignoreResponseError })).call(post({ title: '' }))
    expect(error).toMatchObject({ kind: 'http', status: 422, fields: { title: ['Give it a title.'] }, serverMessage: 'The task is not valid.' })
  })

  it('that refuses is what onResponseError leaves, and what that throws is the cause', async () => {
    function onResponseError({ response }) {
      response._data = { message: response._data.message.toUpperCase() }
      throwing()
    }
    const { error } = await (await start({ onResponseError })).call({ url: '/tasks/9' })
    expect(error).toMatchObject({ status: 404, serverMessage: 'NO SUCH TASK.', cause: { message: 'bad key sk_live' } })
  })

  it('that onResponse throws at is not asked for again', async () => {
    const { call, server } = await start({ onResponse: throwing })
    expect([(await call({}, { retry: 2 })).error.kind, server.requests.length]).toEqual(['parse', 1])
  })

  it('that is lost reaches onRequestError', async () => {
    const onRequestError = vi.fn()
    const { call, server } = await start({ onRequestError, query: { key: 'sk_live' } })
    server.loseNextReply()
    const { error } = await call()
    expect([error.kind, error.message.includes('sk_live'), onRequestError.mock.calls.length, server.requests.length]).toEqual(['network', false, 1, 1])
  })

  it.each([{ maxBytes: 10 }, { maxDepth: 1 }])('beyond %j reaches no interceptor', async (limits) => {
    const onResponse = vi.fn()
    expect((await (await start({ onResponse })).call({}, limits)).error.kind).toBe('limit')
    expect(onResponse).not.toHaveBeenCalled()
  })

  it('that is a login page is refused, and an empty one has no data', async () => {
    const { call, server } = await start()
    server.answerNext(new Response('<html>', { headers: { 'content-type': 'text/html' } }))
    expect((await call()).error.message).toContain('is markup')
    expect((await call({ url: '/tasks/1', method: 'DELETE' })).response).toMatchObject({ status: 204, data: undefined })
  })
})

describe('a stream through a client', () => {
  const open = client => fetchThrough('/events', { method: 'GET', headers: new Headers({ accept: 'text/event-stream' }) }, { ...OPTIONS, client, streams: true })

  it('is left open and unread', async () => {
    const { client, server } = await start({ headers: { 'x-a': '1' }, parseResponse: JSON.parse }, await serve())
    const opening = open(client)
    const { raw, headers } = await server.next()
    raw.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: 1\n\n')
    const { value } = await (await opening).body.getReader().read()
    expect([new TextDecoder().decode(value), headers.accept, headers['x-a']]).toEqual(['data: 1\n\n', 'text/event-stream', '1'])
  })

  it('that is refused can be read as a reply', async () => {
    const seen = []
    const server = await serve(() => Response.json({ message: 'Log in.' }, { status: 401 }))
    const { client } = await start({ onResponseError: ({ response }) => void seen.push(response._data) }, server)
    await expect(readReply(await open(client), OPTIONS)).rejects.toMatchObject({ status: 401, serverMessage: 'Log in.' })
    expect(seen).toEqual([{ message: 'Log in.' }])
  })
})
