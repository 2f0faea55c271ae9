import { once } from 'node:events'
import { describe, expect, it, vi } from 'vitest'
import { book, raw, SET_LIST, shopWith } from '../action/bookshop'

const fakeTimers = () => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'], now: 0 })

/** A call whose replies are scripted in the process, so that it runs on the fake clock alone. */
async function timed(replies, { method = 'get', request = {}, call = {}, defaults = {} } = {}) {
  const { run, app } = await shopWith(method, { url: '/books', ...request }, SET_LIST, undefined, { defaults })
  const times = []
  app.reply(`${method.toUpperCase()} /books`, () => replies[Math.min(times.push(Date.now()), replies.length) - 1]())
  fakeTimers()
  const ending = run(call).catch(error => error).then(outcome => ({ outcome, at: Date.now() }))
  await vi.advanceTimersByTimeAsync(3_600_000)
  return { times, timers: vi.getTimerCount(), ...await Promise.race([ending, { outcome: 'pending' }]) }
}

const status = (code, headers = {}) => () => new Response(null, { status: code, headers })
const success = () => [book(1)]
const silence = () => new Promise(() => {})
const unplugged = () => Promise.reject(new TypeError('fetch failed'))

describe('a timeout', () => {
  it.each([['headers', () => {}], ['body', raw => new Promise(resolve => raw.write('[', resolve))]])('covers the %s beside a signal, and hangs up', async (_, begin) => {
    const { fails, server } = await shopWith('get', { url: '/books', retry: 0 }, SET_LIST)
    const fetched = vi.spyOn(globalThis, 'fetch')
    fakeTimers()
    const failing = fails({ timeout: 500, signal: new AbortController().signal })
    const { raw } = await server.next()
    await begin(raw)
    if (raw.headersSent) await fetched.mock.results[0].value
    const closed = once(raw, 'close')
    vi.advanceTimersByTime(500)
    const error = await failing
    expect(error).toMatchObject({ name: 'ActionApiError', kind: 'timeout', message: 'books.run: no complete reply came within 500 ms. Try again, or raise `timeout`.' })
    expect('status' in error).toBe(false)
    await closed
  })

  it('is 30 seconds for a read', async () => {
    expect(await timed([silence], { call: { retry: false } })).toMatchObject({ outcome: { kind: 'timeout' }, at: 30_000 })
  })

  it.each([['post', undefined], ['get', 0], ['get', Infinity]])('does not end a %s with timeout: %s', async (method, timeout) => {
    expect(await timed([silence], { method, call: { timeout } })).toMatchObject({ outcome: 'pending', times: [0] })
  })

  it('is fresh for each try', async () => {
    vi.spyOn(Math, 'random').mockReturnValue(0)
    expect(await timed([silence], { call: { timeout: 1000 } })).toMatchObject({ outcome: { kind: 'timeout' }, times: [0, 1200, 2600], at: 3600, timers: 0 })
  })
})

describe('a read', () => {
  it('gets through a lost connection and a 503, and commits once', async () => {
    const answers = [({ raw }) => raw.destroy(), ({ reply }) => reply({}, 503), success]
    const { run, server, view } = await shopWith('get', '/books', { model: 'list', mode: 'add' }, request => answers.shift()(request))
    await run()
    expect([server.requests.length, view.list.value, run.status.value]).toEqual([3, [book(1)], 'success'])
  })

  it.each([408, 425, 429, 500, 502, 503, 504])('is retried twice after a %i', async (code) => {
    const { times, outcome } = await timed([status(code)])
    expect([times.length, outcome.status]).toEqual([3, code])
  })

  it.each([
    ...[400, 401, 403, 404, 409, 422, 501].map(code => [`a ${code}`, status(code)]),
    ['a page', () => raw('<html>', 'text/html')],
    ['a bad row', () => [{}]],
  ])('is not retried after %s', async (_, reply) => {
    expect(await timed([reply, success])).toMatchObject({ times: [0], outcome: expect.any(Error) })
  })

  it.each([[0, [0, 200, 600, 1400]], [0.5, [0, 250, 750, 1750]]])('waits from 200 ms, doubling, with jitter (%d)', async (random, times) => {
    vi.spyOn(Math, 'random').mockReturnValue(random)
    expect(await timed([unplugged, unplugged, unplugged, success], { call: { retry: 5 } })).toMatchObject({ times, outcome: { list: [book(1)] }, timers: 0 })
  })

  it('never backs off for longer than 30 seconds', async () => {
    const { times } = await timed([unplugged], { call: { retry: 12 } })
    expect([times.length, times[12] - times[11]]).toEqual([13, 30_000])
  })
})

describe('the number of tries', () => {
  it.each([
    ['get', { defaults: { retry: 1 } }, 2],
    ['get', { defaults: { retry: 1 }, request: { retry: 3 } }, 4],
    ['get', { request: { retry: 3 }, call: { retry: false } }, 1],
    ['post', {}, 1],
    ['put', {}, 1],
    ['delete', { defaults: { retry: 2 } }, 1],
    ['put', { request: { retry: 1 } }, 2],
    ['post', { call: { retry: 2 } }, 3],
  ])('of a %s with %j is %i', async (method, options, tries) => {
    expect((await timed([status(503)], { method, ...options })).times).toHaveLength(tries)
  })
})

describe('Retry-After', () => {
  const date = seconds => new Date(seconds * 1000).toUTCString()

  it.each([
    [{ 'retry-after': '30' }, 30_000],
    [{ 'retry-after': date(7) }, 7000],
    [{ 'retry-after': date(3607), 'date': date(3600) }, 7000],
    [{ 'retry-after': '0' }, 200],
    [{ 'retry-after': '0', 'date': date(0) }, 200],
    [{ 'retry-after': date(-60) }, 200],
    [{ 'retry-after': 'soon' }, 200],
  ])('%j is waited out for %i ms', async (headers, wait) => {
    vi.spyOn(Math, 'random').mockReturnValue(0)
    expect(await timed([status(429, headers), success])).toMatchObject({ times: [0, wait], outcome: { list: [book(1)] } })
  })

  it.each(['31', date(31)])('%j fails at once', async (after) => {
    expect(await timed([status(503, { 'retry-after': after }), success])).toMatchObject({ times: [0], at: 0, outcome: { status: 503 } })
  })

  it('is cut short by an abort, which leaves no timer', async () => {
    const { fails, app } = await shopWith('get', '/books', SET_LIST)
    app.reply('GET /books', status(429, { 'retry-after': '20' }))
    fakeTimers()
    const controller = new AbortController()
    const failing = fails({ signal: controller.signal })
    await vi.advanceTimersByTimeAsync(1000)
    expect(vi.getTimerCount()).toBe(1)
    controller.abort()
    expect((await failing).name).toBe('AbortError')
    await vi.advanceTimersByTimeAsync(0)
    expect([vi.getTimerCount(), app.requests.length]).toEqual([0, 1])
  })
})
