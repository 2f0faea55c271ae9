import { ActionConcurrentError } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { ref, watch } from 'vue'
import { book, bookshop, SET_LIST, shopWith } from './bookshop'

const ADD = { model: 'list', mode: 'add' }
const idsIn = view => view.list.value.map(({ id }) => id)

describe('a call made while another runs', () => {
  it.each([['post', undefined], ['get', 'block']])('is blocked for a %s with concurrent: %s, and the running one is untouched', async (method, concurrent) => {
    const { run, server, view, fails } = await shopWith(method, { url: '/books', concurrent }, ADD)
    const first = run()
    const error = await fails()
    expect(error).toBeInstanceOf(ActionConcurrentError)
    expect(error.message).toBe('books.run: another call is still running. Wait for it, or set `concurrent` or `concurrentKey`.')
    expect([run.status.value, run.error.value]).toEqual(['pending', null])
    await (await server.next()).reply(book(1))
    await first
    expect([idsIn(view), run.status.value, server.requests.length]).toEqual([[1], 'success', 1])
  })

  it('gets the running call\'s result under skip', async () => {
    const { run, server, view } = await shopWith('post', { url: '/books', concurrent: 'skip' }, ADD, book(1))
    const [first, second] = await Promise.all([run({ body: 1 }), run({ body: 2 })])
    expect(second).toBe(first)
    expect([idsIn(view), server.requests.map(({ body }) => body)]).toEqual([[1], [1]])
  })

  it('aborts the running request under cancel, which touches no status', async () => {
    const { run, server, view } = await shopWith('get', { url: '/books', concurrent: 'cancel' }, ADD)
    const seen = []
    watch([run.status, run.error], state => seen.push(state), { flush: 'sync' })
    const first = run().catch(error => error)
    const { raw } = await server.next()
    const closed = new Promise(resolve => raw.on('close', resolve))
    const second = run()
    expect(await first).toMatchObject({ name: 'AbortError', message: 'books.run: the call was cancelled by a newer one.' })
    await closed
    await (await server.next()).reply(book(2))
    await second
    expect([idsIn(view), seen]).toEqual([[2], [['pending', null], ['success', null]]])
  })

  it('runs beside it under allow, and loading holds until the last one ends', async () => {
    const { run, server, view } = await shopWith('post', { url: '/books', concurrent: 'allow' }, ADD)
    const [first, one] = [run(), await server.next()]
    const [second, two] = [run(), await server.next()]
    two.reply(book(2))
    await second
    expect(run.loading.value).toBe(true)
    one.reply(book(1))
    await first
    expect([idsIn(view), run.loading.value]).toEqual([[2, 1], false])
  })

  it('is sent after it under queue, whether it failed or not', async () => {
    const { run, server, view, app } = await shopWith('post', { url: '/books', concurrent: 'queue' }, ADD)
    const calls = Promise.allSettled([1, 2, 3].map(id => run({ body: book(id) })))
    for (const [index, status] of [500, 200, 200].entries()) {
      const request = await server.next()
      expect([app.requests.length, run.loading.value]).toEqual([index + 1, true])
      request.reply(request.body, status)
    }
    expect((await calls).map(({ status }) => status)).toEqual(['rejected', 'fulfilled', 'fulfilled'])
    expect([idsIn(view), run.status.value, run.error.value.status]).toEqual([[2, 3], 'error', 500])
  })

  it('follows its own strategy, else the definition\'s, else the module\'s', async () => {
    const { action, server } = await bookshop(({ api }) => ({ plain: api.post({ url: '/a' }), strict: api.post({ url: '/b', concurrent: 'block' }) }), {}, { defaults: { concurrent: 'skip' } })
    const results = await Promise.allSettled([action.plain(), action.plain(), action.strict(), action.strict(), action.strict({ concurrent: 'allow' })])
    expect(results.map(({ reason }) => reason?.name)).toEqual([undefined, undefined, undefined, 'ActionConcurrentError', undefined])
    expect(server.requests.map(({ url }) => url).sort()).toEqual(['/a', '/b', '/b'])
  })

  it('is not disturbed by a call that cannot be sent', async () => {
    const { run, fails } = await shopWith('get', { url: '/books/:id', concurrent: 'cancel' }, ADD, book(1))
    const first = run({ params: { id: 1 } })
    expect((await fails()).kind).toBe('request')
    expect(run.loading.value).toBe(true)
    expect(await first).toEqual({ list: book(1) })
  })
})

describe('reads with no strategy', () => {
  it.each(['get', 'head'])('share an identical %s, whatever the order of its query', async (method) => {
    const { run, server } = await shopWith(method, '/books', [], [])
    await Promise.all([run({ query: { a: 1, b: 2 } }), run({ query: { b: 2, a: 1 } })])
    expect(server.requests).toHaveLength(1)
  })

  it.each([{ params: { id: 2 } }, { query: { a: 1 } }, { headers: { 'x-a': '1' } }, { commit: { mode: 'add' } }, { transformer: { response: rows => rows } }])('do not share with one that has %o', async (other) => {
    const { run, server } = await shopWith('get', '/shelves/:id', SET_LIST, [])
    await Promise.all([run({ params: { id: 1 } }), run({ params: { id: 1 }, ...other })])
    expect(server.requests).toHaveLength(2)
  })

  it('do not share when the definition\'s headers have changed in between', async () => {
    const tenant = ref('a')
    const { run } = await shopWith('get', { url: '/books', headers: () => ({ 'x-tenant': tenant.value }) }, [], ({ headers }) => headers['x-tenant'])
    const first = run()
    tenant.value = 'b'
    expect(await Promise.all([first, run()])).toEqual(['a', 'b'])
  })

  it.each([['list', id => [book(id)]], ['current', book], ['shelves', id => ({ [id]: [] })]])('never let an older one overwrite what a newer one set in %s', async (model, valueOf) => {
    const { run, server, view } = await shopWith('get', '/books', { model, mode: 'set' })
    const [older, one] = [run({ query: { q: 1 } }), await server.next()]
    const [newer, two] = [run({ query: { q: 2 } }), await server.next()]
    two.reply(valueOf(2))
    await newer
    one.reply(valueOf(1))
    expect(await older).toEqual({ [model]: valueOf(1) })
    expect(view[model].value).toEqual(valueOf(2))
  })

  it('do not show an older one\'s failure after a newer one\'s success', async () => {
    const { run, server } = await shopWith('get', '/books', SET_LIST)
    const [older, one] = [run({ query: { q: 1 } }), await server.next()]
    const [newer, two] = [run({ query: { q: 2 } }), await server.next()]
    two.reply([])
    await newer
    one.reply({}, 404)
    await expect(older).rejects.toMatchObject({ status: 404 })
    expect([run.status.value, run.error.value]).toEqual(['success', null])
  })
})

describe('concurrentKey', () => {
  it('applies the rule per key, which may be a number or its text', async () => {
    const { run } = await shopWith('delete', { url: '/books/:id', concurrentKey: ({ params, query }) => query.key ?? params.id }, [], {})
    const results = await Promise.allSettled([{ params: { id: 1 } }, { params: { id: 2 } }, { params: { id: '1' } }, { params: { id: 3 }, query: { key: 2 } }].map(call => run(call)))
    expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'rejected', 'rejected'])
  })

  it('compares a handler\'s keys by value', async () => {
    const { action } = await bookshop(({ handler }) => ({ run: handler(async () => {}, { concurrentKey: ({ payload }) => payload }) }))
    const results = await Promise.allSettled([[1, 2], [1, 3], [1, 2]].map(payload => action.run({ payload })))
    expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'rejected'])
  })
})

describe('a signal', () => {
  it('that is aborted already sends nothing, cancels nothing and leaves the status alone', async () => {
    const { run, fails, app } = await shopWith('get', { url: '/books', concurrent: 'cancel' }, SET_LIST, [])
    const first = run()
    expect(await fails({ signal: AbortSignal.abort('why') })).toMatchObject({ name: 'AbortError', cause: 'why' })
    await first
    expect([app.requests.length, run.status.value]).toEqual([1, 'success'])
  })

  it.each([[undefined, 0], [undefined, 1], ['skip', 0], ['skip', 1]])('does not fail another caller who shares the request (%s, caller %i leaves)', async (concurrent, leaver) => {
    const { run, server, view } = await shopWith('get', { url: '/books', concurrent }, SET_LIST)
    const controllers = [new AbortController(), new AbortController()]
    const calls = controllers.map(({ signal }) => run({ signal }))
    const request = await server.next()
    controllers[leaver].abort()
    await expect(calls[leaver]).rejects.toMatchObject({ name: 'AbortError' })
    expect(run.loading.value).toBe(true)
    request.reply([book(1)])
    await calls[1 - leaver]
    expect([idsIn(view), run.status.value]).toEqual([[1], 'success'])
  })
})

describe('a synchronous watcher of the status', () => {
  it('may abort a call that is joining another', async () => {
    const { run } = await shopWith('get', '/books', SET_LIST, [])
    const first = run({ bind: {} })
    const controller = new AbortController()
    watch(run.loading, () => controller.abort(), { flush: 'sync' })
    await expect(run({ signal: controller.signal })).rejects.toMatchObject({ name: 'AbortError' })
    await first
    expect(run.status.value).toBe('idle')
  })

  it.each(['block', 'skip', 'queue'])('may call again as soon as a call is aborted, under %s', async (concurrent) => {
    const { run } = await shopWith('post', { url: '/books', concurrent }, ADD, book(1))
    const controller = new AbortController()
    const first = run({ signal: controller.signal })
    let second
    watch(run.loading, () => second = run(), { flush: 'sync', once: true })
    controller.abort()
    await expect(first).rejects.toMatchObject({ name: 'AbortError' })
    expect(await second).toEqual({ list: book(1) })
  })
})
