import { createClient } from '@supabase/supabase-js'
import { httpBatchLink } from '@trpc/client'
import { describe, expect, it, vi } from 'vitest'
import { z } from 'zod'
import { invoke } from '../../../src/runtime/http/invoke'
import { ofetchSource, openapiSource, serveRest } from '../../support/clients/rest'
import { servePostgrest, supabaseSource } from '../../support/clients/supabase'
import { taskShape } from '../../support/clients/tasks'
import { serveTrpc, trpcSource } from '../../support/clients/trpc'

const SECRET = 'sk_live_51Hx9'

function call(source, invocation = {}, options = {}) {
  const defaults = { label: 'tasks.act', retry: 0, signals: [], needsJson: true, run: work => work(), shape: taskShape }
  return invoke(source, { params: {}, query: {}, headers: {}, ...invocation }, { ...defaults, ...options })
}

const failing = thrown => () => Promise.reject(thrown)

/** All of an error that travels in the server's page. */
const inPage = error => JSON.stringify({ ...error, message: error.message })

const itemsAndTotal = ({ data }) => [data.items, data.total]

describe.each([
  { name: 'tRPC', serve: serveTrpc, connect: trpcSource, page: itemsAndTotal, invalid: 400, missing: 404 },
  { name: 'batched tRPC', serve: serveTrpc, connect: (url, token) => trpcSource(url, token, httpBatchLink), page: itemsAndTotal, invalid: 400, missing: 404 },
  { name: 'openapi-fetch', serve: serveRest, connect: openapiSource, page: ({ data, headers }) => [data, Number(headers.get('x-total-count'))], invalid: 422, missing: 404 },
  { name: 'ofetch', serve: serveRest, connect: ofetchSource, page: ({ data, whole }) => [data, whole.total], invalid: 422, missing: 404 },
  { name: 'supabase-js', serve: servePostgrest, connect: supabaseSource, page: ({ data, whole }) => [data, whole.count], invalid: 400, missing: 406 },
])('through $name', ({ serve, connect, page, invalid, missing }) => {
  async function start() {
    const server = await serve()
    return { server, source: connect(server.url, SECRET) }
  }

  it('a filtered page comes with its total', async () => {
    const { source } = await start()
    const { response } = await call(source.list, { query: { status: 'open', page: 2, perPage: 2 } })
    expect(page(response)).toEqual([[{ id: 5, title: 'Task 5', status: 'open' }], 3])
  })

  it('a row is created, updated, read and deleted', async () => {
    const { source, server } = await start()
    const params = { id: 6 }
    expect((await call(source.create, { body: { title: 'New' } })).response.data).toEqual({ id: 6, title: 'New', status: 'open' })
    expect((await call(source.update, { params, body: { status: 'done' } })).response.data.status).toBe('done')
    expect((await call(source.get, { params })).response.data).toEqual(server.rows[5])
    expect((await call(source.delete, { params })).response).toMatchObject({ status: 204, data: undefined })
    expect((await call(source.get, { params })).error).toMatchObject({ kind: 'http', status: missing, serverMessage: expect.any(String) })
  })

  it('a refusal has its field errors, no secret, and no retry', async () => {
    const { source, server } = await start()
    const { error } = await call(source.create, { body: { title: '' } }, { retry: 2 })
    expect(error).toMatchObject({ kind: 'http', status: invalid, message: expect.stringContaining('tasks.act'), cause: expect.anything() })
    expect(error.fields).toEqual({ title: [expect.any(String)] })
    expect(error.serverMessage).toMatch(/^(?:Give it a title\.|The task is not valid\.|new row for .*)$/)
    expect(inPage(error)).not.toMatch(/sk_live|127\.0\.0\.1|node_modules/)
    expect(server.requests).toHaveLength(1)
  })

  it('a lost reply is a network error, though the write went through', async () => {
    const { source, server } = await start()
    server.loseNextReply()
    const { error } = await call(source.create, { body: { title: 'New' } })
    expect([error.kind, server.rows.length]).toEqual(['network', 6])
    expect(inPage(error)).not.toMatch(/sk_live|127\.0\.0\.1/)
  })

  it('a read is retried after a lost reply', async () => {
    const { source, server } = await start()
    server.loseNextReply()
    expect((await call(source.get, { params: { id: 1 } }, { retry: 1 })).response.data.id).toBe(1)
    expect(server.requests).toHaveLength(2)
  })

  it('an abort ends the call and its request', async () => {
    const { source, server } = await start()
    const held = server.holdNextReply()
    const controller = new AbortController()
    const pending = call(source.list, {}, { signals: [controller.signal] })
    await held.arrived
    controller.abort('stop')
    await expect(pending).rejects.toBe('stop')
    await held.closed
  })
})

describe('a refusal', () => {
  it.each([
    ['a duplicate', { title: 'Task 1' }, 409, 'title'],
    ['a null', {}, 400, 'title'],
    ['an unknown column', { title: 'New', owner: 1 }, 400, 'owner'],
  ])('of PostgREST for %s names its column', async (_, body, status, column) => {
    const { error } = await call(supabaseSource((await servePostgrest()).url).create, { body })
    expect([error.status, Object.keys(error.fields)]).toEqual([status, [column]])
  })

  it.each([openapiSource, ofetchSource])('with no body fails, and its Retry-After counts', async (connect) => {
    const server = await serveRest()
    server.answerNext(new Response(null, { status: 503, headers: { 'retry-after': '3600', 'content-length': '0' } }))
    const { error } = await call(connect(server.url).list, {}, { retry: 2 })
    expect([error.status, error.serverMessage, server.requests.length]).toEqual([503, undefined, 1])
  })

  it('of a login has the words of Supabase\'s server', async () => {
    const server = await servePostgrest()
    server.answerNext(Response.json({ error_code: 'invalid_credentials', msg: 'Invalid login credentials' }, { status: 400 }))
    const { auth } = createClient(server.url, SECRET, { auth: { persistSession: false, autoRefreshToken: false } })
    const { error } = await call(() => auth.signInWithPassword({ email: 'me@example.com', password: 'x' }))
    expect(error).toMatchObject({ status: 400, serverMessage: 'Invalid login credentials' })
  })

  it('has the flattened issues of a tRPC error formatter', async () => {
    const data = { httpStatus: 400, zodError: { formErrors: [], fieldErrors: { title: ['Too short'] } } }
    expect((await call(failing(Object.assign(new Error('Invalid'), { data })))).error.fields).toEqual({ title: ['Too short'] })
  })

  it('is read by `fieldErrors` first', async () => {
    const { error } = await call(failing({ status: 409, data: { at: 'title' } }), {}, { fieldErrors: ({ at }) => ({ [at]: 'Taken' }) })
    expect(error.fields).toEqual({ title: ['Taken'] })
  })

  it('keeps the errors of a field that is named like a part of a request', async () => {
    const { error } = await call(failing({ status: 400, data: { url: ['Not valid'] } }), {}, { shape: z.object({ url: z.string() }) })
    expect(error.fields).toEqual({ url: ['Not valid'] })
  })

  it.each([{ status: 403 }, { statusCode: 403 }, { response: { status: 403 } }, { data: { httpStatus: 403 } }])('is known by %j', async (thrown) => {
    const { error } = await call(failing(thrown))
    expect([error.kind, error.status, error.cause]).toEqual(['http', 403, thrown])
  })

  it.each(['apikey', 'api_key', 'X-Api-Key'])('loses a key that the server echoes as %s', async (name) => {
    const { error } = await call(failing({ status: 401, data: { message: 'Refused', [name]: SECRET } }))
    expect(error.data).toEqual({ message: 'Refused' })
  })

  it('leaves ordinary words alone', async () => {
    const message = 'Bearer token is missing. Forgot it? Use Basic auth'
    expect((await call(failing({ status: 401, message }))).error.serverMessage).toBe(message)
  })
})

describe('secrets stay out of the page', () => {
  const url = `https://me:${SECRET}@api.example/tasks?key=${SECRET}`
  const config = { url, headers: { 'x-key': SECRET } }
  const circular = { message: 'No', config }
  Object.assign(circular, { left: circular, right: circular })

  it.each([
    ['an error\'s message', new Error(`bad key ${SECRET}`)],
    ['the message of an error with a status', Object.assign(new Error(`bad key ${SECRET}`), { status: 401 })],
    ['a request\'s config', Object.assign(new Error(url), { config, response: { status: 400, config, data: { message: 'No' } } })],
    ['a plain object', { status: 401, token: SECRET, config, message: `GET ${url} with Bearer ${SECRET}` }],
    ['a body that echoes the request', { status: 400, data: { url, request: config, errors: { title: [`see ${url}`] } } }],
    ['a circular body', { status: 400, data: circular }],
    ['a status text', { status: 400, statusText: url }],
    ['text', SECRET],
  ])('from %s', async (_, thrown) => {
    for (const source of [failing(thrown), () => ({ data: null, error: thrown })]) {
      const { error } = await call(source)
      expect(error.cause).toBe(thrown)
      expect(inPage(error)).not.toContain(SECRET)
    }
  })
})

describe('a result', () => {
  const job = z.object({ id: z.number(), data: z.unknown(), error: z.string().nullable(), status: z.string() })
  const row = { id: 1, data: [1], error: 'Out of paper', status: 'failed' }

  it.each([
    ['a row with those columns', job, row],
    ['a row with a column that its shape leaves out', taskShape, { id: 1, data: 1, error: 'x' }],
    ['a row of nothing else', z.object({ data: z.unknown(), error: z.string() }), { data: 1, error: 'x' }],
    ['a page with no `error`', taskShape, { data: [], total: 0 }],
  ])('that is %s stays whole', async (_, shape, value) => {
    expect((await call(() => value, {}, { shape })).response.data).toEqual(value)
  })

  it('around such a row is opened', async () => {
    const result = { data: row, error: null, count: null, status: 200, statusText: 'OK' }
    expect((await call(() => result, {}, { replyShape: job })).response).toMatchObject({ data: row, whole: result })
  })

  it.each([{ error: 'No' }, { data: null, error: {} }, new Error('No')])('%j fails', async (value) => {
    expect((await call(() => value)).error.kind).toBe('network')
  })

  it('that is a Response is read as any reply', async () => {
    const { url } = await serveRest()
    expect((await call(() => fetch(`${url}/tasks/1`))).response.data.id).toBe(1)
    expect((await call(() => fetch(`${url}/tasks/9`))).error).toMatchObject({ status: 404, serverMessage: 'No such task.' })
  })

  it('is copied, with its dates', async () => {
    const value = [{ id: 1, at: new Date(0), tags: ['a'] }]
    const { data } = (await call(() => ({ data: value, error: null }))).response
    expect(data).toEqual(value)
    expect([data === value, data[0].at === value[0].at, data[0].tags === value[0].tags]).toEqual([false, false, false])
  })

  it('that is circular or too deep is refused', async () => {
    const circular = {}
    Object.assign(circular, { left: circular, right: circular })
    expect((await call(() => circular)).error).toMatchObject({ kind: 'limit', message: expect.stringMatching(/^tasks\.act: .*circular/) })
    expect((await call(() => [[[1]]], {}, { maxDepth: 2 })).error.message).toContain('deeper than 2 levels')
    expect((await call(() => [[1]], {}, { maxDepth: 2 })).error).toBeUndefined()
  })
})

describe('a function', () => {
  it.each([new TypeError('x'), 'text', undefined, null, 7, Symbol('x'), Object.create(null)])('that throws at once is a network error (%#)', async (thrown) => {
    const { error } = await call(() => {
      throw thrown
    })
    expect(error).toMatchObject({ kind: 'network', message: expect.stringMatching(/^tasks\.act: the function failed with /) })
    expect(error.cause).toBe(thrown)
  })

  it.each([[50, 50], [undefined, 300_000]])('that never settles ends with a timeout of %s', async (timeout, waited) => {
    vi.useFakeTimers()
    const source = vi.fn(() => new Promise(() => {}))
    const pending = call(source, { timeout })
    await vi.advanceTimersByTimeAsync(waited)
    expect((await pending).error).toMatchObject({ kind: 'timeout', message: expect.stringContaining('tasks.act') })
    expect(source.mock.calls[0][0].signal.aborted).toBe(true)
  })

  it('that ignores its signal is left at once, and one that is aborted beforehand is not called', async () => {
    const controller = new AbortController()
    const source = vi.fn(() => new Promise(() => {}))
    const pending = call(source, {}, { signals: [controller.signal] })
    controller.abort('stop')
    await expect(pending).rejects.toBe('stop')
    await expect(call(source, {}, { signals: [controller.signal] })).rejects.toBe('stop')
    expect(source).toHaveBeenCalledOnce()
  })

  it('is called at once, and on each try in the app\'s context with arguments of its own', async () => {
    let isInside = false
    const seen = []
    function run(work) {
      isInside = true
      const result = work()
      isInside = false
      return result
    }
    const pending = call(async ({ body }) => {
      seen.push([isInside, body.tags.push('b')])
      throw Object.assign(new Error('Busy'), { status: 503 })
    }, { body: { tags: ['a'] } }, { run, retry: 1 })
    expect(seen).toHaveLength(1)
    await pending
    expect(seen).toEqual([[true, 2], [true, 2]])
  })
})
