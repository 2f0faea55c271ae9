import { configureStores } from 'nuxt-shapestore/runtime'
import { describe, expect, it, vi } from 'vitest'
import { takeLogs } from '../../support/logs'
import { book, bookshop, noContent, SET_LIST, shopWith } from './bookshop'

describe('configured headers', () => {
  it('are asked for before each request, may be awaited, and can remove the module\'s', async () => {
    const { run, server } = await shopWith('get', '/books', [], noContent, { defaults: { headers: { 'x-a': '1' } } })
    const headers = vi.fn(async () => ({ 'authorization': `Bearer ${headers.mock.calls.length}`, 'X-A': undefined }))
    configureStores({ headers })
    await run()
    await run()
    expect(server.requests.map(({ headers }) => [headers.authorization, headers['x-a']])).toEqual([['Bearer 1', undefined], ['Bearer 2', undefined]])
    expect(headers).toHaveBeenLastCalledWith({ url: `${server.url}/books`, method: 'GET' })
  })

  it('refuse the call if their function fails', async () => {
    const cause = new Error('no token')
    const { fails, server } = await shopWith('get', '/books', [], noContent)
    configureStores({ headers: () => Promise.reject(cause) })
    expect(await fails()).toMatchObject({ kind: 'request', cause })
    expect(server.requests).toEqual([])
  })

  it('belong to one app', async () => {
    configureStores({ headers: { authorization: 'secret' } })
    const { run, server } = await shopWith('get', '/books', [], noContent)
    await run()
    expect(server.requests[0].headers.authorization).toBeUndefined()
  })
})

describe('refresh', () => {
  const guarded = ({ headers, body, reply }) => headers.authorization === 'new' ? body : reply({}, 401)

  async function signedIn(answer, renew = () => {}) {
    const shop = await bookshop(({ api }) => ({
      run: api.post({ url: '/books', concurrent: 'allow' }, { model: 'list', mode: 'add' }),
      renew: api.post({ url: '/session' }),
    }), answer)
    let token = 'old'
    const refresh = vi.fn(async () => {
      const result = await renew(shop)
      token = 'new'
      return result
    })
    configureStores({ headers: () => ({ authorization: token }), refresh })
    const add = (id, options?) => shop.action.run({ body: book(id), ...options })
    return { ...shop, refresh, add, addFive: () => Promise.allSettled([1, 2, 3, 4, 5].map(id => add(id))) }
  }

  it('runs once for five requests that get 401 together, and each is replayed once with the new headers', async () => {
    const { addFive, refresh, server, view } = await signedIn(guarded)
    await addFive()
    expect(refresh).toHaveBeenCalledExactlyOnceWith(expect.objectContaining({ name: 'ActionApiError', status: 401 }))
    expect(server.requests.map(({ headers, body }) => headers.authorization + body.id).sort().join(' ')).toBe('new1 new2 new3 new4 new5 old1 old2 old3 old4 old5')
    expect(view.list.value).toHaveLength(5)
  })

  it('does not run again for a second 401, which fails', async () => {
    const { addFive, refresh, server } = await signedIn(({ reply }) => reply({}, 401))
    expect((await addFive()).map(({ reason }) => reason.status)).toEqual([401, 401, 401, 401, 401])
    expect([refresh.mock.calls.length, server.requests.length]).toEqual([1, 10])
  })

  it('does not run again for a slow 401 to the old credentials, but does for a later expiry', async () => {
    const { add, refresh, server } = await signedIn(undefined)
    const [slow, slowRequest] = [add(1), await server.next()]
    async function expire(call, request) {
      request.reply({}, 401)
      await (await server.next()).reply(request.body)
      await call
    }
    await expire(add(2), await server.next())
    await expire(slow, slowRequest)
    expect(refresh).toHaveBeenCalledTimes(1)
    await expire(add(3), await server.next())
    expect(refresh).toHaveBeenCalledTimes(2)
  })

  it('is waited for by a request that starts while it runs', async () => {
    const [began, gate] = [Promise.withResolvers(), Promise.withResolvers()]
    const { add, refresh, server, view } = await signedIn(guarded, () => (began.resolve(), gate.promise))
    const first = add(1)
    await began.promise
    const second = add(2)
    await vi.waitFor(() => expect(server.requests).toHaveLength(2), 20_000)
    gate.resolve()
    await Promise.all([first, second])
    expect([refresh.mock.calls.length, view.list.value.length]).toEqual([1, 2])
  })

  it.each([['returns false', () => false, 0], ['throws', () => Promise.reject(new Error('signed out')), 1]])('that %s leaves each request with its 401', async (_, renew, logs) => {
    const { addFive, server } = await signedIn(guarded, renew)
    expect((await addFive()).map(({ reason }) => reason.status)).toEqual([401, 401, 401, 401, 401])
    expect(server.requests).toHaveLength(5)
    expect(takeLogs()).toEqual(Array.from({ length: logs }, () => expect.stringContaining('signed out')))
  })

  it('may call an action whose own 401 does not wait for it', async () => {
    const { add, failure, refresh } = await signedIn(guarded, ({ action }) => action.renew().catch(() => false))
    expect(await failure(() => add(1))).toMatchObject({ status: 401, message: expect.stringMatching(/^books\.run: /) })
    expect(refresh).toHaveBeenCalledTimes(1)
  })

  it('is not held up for good by an action that it calls after an await', async () => {
    const { add, failure, app } = await signedIn(undefined, async ({ action }) => {
      await Promise.resolve()
      return action.renew().catch(() => false)
    })
    for (const route of ['POST /books', 'POST /session']) app.reply(route, {}, { status: 401 })
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    const failing = failure(() => add(1))
    await vi.advanceTimersByTimeAsync(10_000)
    expect([(await failing).status, app.requests.map(({ path }) => path)]).toEqual([401, ['/books', '/session']])
  })

  it('replays no call that was aborted while it ran', async () => {
    const controller = new AbortController()
    const { add, app, view } = await signedIn(guarded, () => controller.abort())
    const results = await Promise.allSettled([add(1, { signal: controller.signal }), add(2)])
    expect([results[0].reason.name, view.list.value, app.requests.length]).toEqual(['AbortError', [book(2)], 3])
  })
})

describe('onError', () => {
  it('hears of a failure once, however many callers and handlers it reaches', async () => {
    const { action } = await bookshop(({ api, handler }) => ({ get: api.get({ url: '/books' }), run: handler(() => action.get()) }), ({ reply }) => reply({}, 404))
    const onError = vi.fn()
    configureStores({ onError })
    const [{ reason }] = await Promise.allSettled([action.get(), action.get(), action.run()])
    expect(onError).toHaveBeenCalledExactlyOnceWith(reason, { store: 'books', action: 'get' })
  })

  it('hears of refused calls and bad replies, and not of blocked or aborted ones', async () => {
    const { run } = await shopWith('post', '/books/:id', SET_LIST, [{}])
    const onError = vi.fn()
    configureStores({ onError })
    const params = { id: 1 }
    await Promise.allSettled([run(), run({ params }), run({ params }), run({ params, concurrent: 'cancel' })])
    expect(onError.mock.calls.map(([error]) => error.name)).toEqual(['ActionApiError', 'ActionValidationError'])
  })

  it('is logged if it throws, and the caller gets the call\'s own error', async () => {
    const { fails } = await shopWith('get', '/books', SET_LIST, ({ reply }) => reply({}, 404))
    configureStores({ onError: vi.fn().mockThrow(new Error('toast')) })
    expect((await fails()).status).toBe(404)
    expect(takeLogs()).toEqual([expect.stringMatching(/onError threw.*toast/)])
  })
})
