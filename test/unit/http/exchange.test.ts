import * as fc from 'fast-check'
import { configureStores } from 'nuxt-shapestore/runtime'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { book, noContent, raw, SET_LIST, shopWith } from '../action/bookshop'

afterEach(() => vi.unstubAllEnvs())

describe('mediaType', () => {
  const mediaType = 'application/vnd.api+json'

  it.each([
    ['JSON', { body: {} }, [mediaType, mediaType]],
    ['no body', {}, [mediaType, undefined]],
    ['a file', { body: new Blob(['a'], { type: 'text/csv' }) }, [mediaType, 'text/csv']],
    ['headers of its own', { body: {}, headers: { 'Accept': 'text/csv', 'Content-Type': 'application/json' } }, ['text/csv', 'application/json']],
  ])('of a call with %s', async (_, call, expected) => {
    const { run, server } = await shopWith('post', { url: '/books', headers: { 'x-own': '1' } }, [], noContent, { defaults: { mediaType } })
    await run(call)
    expect([server.requests[0].headers.accept, server.requests[0].headers['content-type']]).toEqual(expected)
  })
})

describe('raw data', () => {
  const file = new File(['image'], 'dune.png')

  it.each([
    ['a File', { body: { cover: file } }],
    ['a nested Blob', { body: [{ book: new Map([['cover', new Blob(['a'])]]) }] }],
    ['bytes', { body: { cover: new Uint8Array(1) } }],
    ['an ArrayBuffer', { body: { cover: new ArrayBuffer(1) } }],
    ['a stream', { body: { cover: file.stream() } }],
    ['a FormData', { body: { cover: new FormData() } }],
    ['a File in an encoded form', { body: { cover: [file] }, headers: { 'content-type': 'application/x-www-form-urlencoded' } }],
    ['a File in a query', { query: { cover: file } }],
  ])('that would be lost, as %s, is refused by name', async (_, call) => {
    const { fails, server } = await shopWith('post', '/books', { model: 'list', mode: 'add' }, noContent)
    expect(await fails(call)).toMatchObject({ kind: 'request', message: expect.stringMatching(/"cover".*FormData/) })
    expect(server.requests).toEqual([])
  })
})

describe('a stream body', () => {
  const stream = () => new Blob(['text']).stream()

  it('is not retried, and the failure is the server\'s', async () => {
    const { fails, server } = await shopWith('put', { url: '/books', retry: 2 }, [], raw('', undefined, { status: 503 }))
    expect(await fails({ body: stream() })).toMatchObject({ kind: 'http', status: 503 })
    expect(server.requests.map(({ text }) => text)).toEqual(['text'])
  })

  it('is not sent again after a 401, though the credentials are refreshed', async () => {
    const { fails, server } = await shopWith('put', '/books', [], raw('', undefined, { status: 401 }))
    const refresh = vi.fn()
    configureStores({ refresh })
    expect(await fails({ body: stream() })).toMatchObject({ kind: 'http', status: 401 })
    expect([server.requests.length, refresh.mock.calls.length]).toEqual([1, 1])
  })

  it('that has been sent is refused', async () => {
    const { run, fails } = await shopWith('put', { url: '/books', body: stream() }, [], noContent)
    await run()
    expect(await fails()).toMatchObject({ kind: 'request', message: expect.stringContaining('a stream that has been read') })
  })
})

it('a 304 is a reply with no data', async () => {
  const post = vi.fn()
  const { run } = await shopWith('get', { url: '/books', hooks: { post } }, [], () => new Response(null, { status: 304, headers: { etag: '"1"' } }))
  expect(await run({ headers: { 'if-none-match': '"1"' } })).toBeUndefined()
  const [{ response }] = post.mock.lastCall
  expect([response.status, response.data, response.headers.get('etag')]).toEqual([304, undefined, '"1"'])
})

describe.each(['UTC', 'Asia/Tokyo', 'America/Denver'])('in the time zone %s', (zone) => {
  it.each([
    ['Sun, 06 Nov 1994 08:49:44 GMT', 'Sun Nov  6 08:49:37 1994'],
    ['Sunday, 06-Nov-94 08:49:44 GMT', 'Sun, 06 Nov 1994 08:49:37 GMT'],
    ['Sun Nov  6 08:49:44 1994', 'Sun, 06 Nov 1994 08:49:37 GMT'],
    ['Wed Nov 16 08:49:44 1994', 'Wednesday, 16-Nov-94 08:49:37 GMT'],
    ['Sunday, 06-Nov-61 08:49:44 GMT', 'Sun, 06 Nov 2061 08:49:37 GMT'],
  ])('Retry-After: %s is seven seconds after %s', async (after, date) => {
    vi.stubEnv('TZ', zone)
    const { run, app } = await shopWith('get', '/books', SET_LIST)
    const times = []
    app.reply('GET /books', () => times.push(Date.now()) > 1 ? [book(1)] : new Response(null, { status: 503, headers: { 'retry-after': after, date } }))
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'], now: Date.UTC(2026, 0) })
    await Promise.all([run(), vi.advanceTimersByTimeAsync(10_000)])
    expect(times[1] - times[0]).toBe(7000)
  })
})

it('maxDepth refuses exactly the replies that nest deeper', async () => {
  const depthOf = value => Object(value) === value ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0
  const { run, app } = await shopWith('get', { url: '/tree', maxDepth: 2 }, [])
  await fc.assert(fc.asyncProperty(fc.jsonValue({ maxDepth: 4, depthSize: 'large' }), async (value) => {
    app.reply('GET /tree', Response.json(value))
    expect(await run().then(() => 'read', error => error.kind)).toBe(depthOf(value) > 2 ? 'limit' : 'read')
  }), { seed: 3, numRuns: 200 })
})

it('in production a message names the cause, and gives no advice', async () => {
  const { fails } = await shopWith('get', '/books/:id', [], Response.json({ message: 'Gone' }, { status: 404 }))
  vi.stubEnv('NODE_ENV', 'production')
  expect([(await fails({ params: { id: 1 } })).message, (await fails()).message]).toEqual([
    'books.run: the server answered 404 (Gone).',
    'books.run: nothing was sent: the param "id" is missing, empty or not a scalar.',
  ])
})
