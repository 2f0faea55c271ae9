import { configureStores, shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it, vi } from 'vitest'
import { reactive, ref } from 'vue'
import { takeLogs } from '../../support/logs'
import { serve } from '../../support/server'
import { book, bookshop, noContent, SET_LIST, shopWith } from './bookshop'

describe('request options', () => {
  it.each(['get', 'head', 'post', 'put', 'patch', 'delete'])('api.%s sends its method, and no body when none was given', async (method) => {
    const { run, server } = await shopWith(method, '/books', [], noContent)
    await run()
    expect(server.requests).toMatchObject([{ method: method.toUpperCase(), url: '/books', text: '' }])
    expect(server.requests[0].headers['content-type']).toBeUndefined()
  })

  it.each([
    ['a value', value => value],
    ['a ref', value => ref(value)],
    ['a function', value => () => value],
  ])('may each be %s', async (_, wrap) => {
    const request = { method: 'PUT', url: '/books/7', headers: { 'x-a': '1' }, query: { q: 'x' }, body: { title: 'Dune' }, timeout: 12_345 }
    const pre = vi.fn()
    const { action, server } = await bookshop(({ api }) => ({
      run: api({ ...Object.fromEntries(Object.entries(request).map(([name, value]) => [name, wrap(value)])), hooks: { pre } }),
    }), noContent)
    await action.run()
    expect(server.requests).toMatchObject([{ method: 'PUT', url: '/books/7?q=x', headers: { 'x-a': '1' }, body: { title: 'Dune' } }])
    expect(pre.mock.calls[0][0].request.timeout).toBe(12_345)
  })

  it('are read from the views and refs anew for each call, when it is made', async () => {
    const page = ref(1)
    const { run, model, server } = await shopWith('put', { url: view => `/books/${view.current.value.id}`, query: { page }, body: view => view.current.value, concurrent: 'queue' }, [], noContent)
    model.current.set(book(1))
    const first = run()
    model.current.set(book(2))
    page.value = 2
    const second = run()
    model.current.set(book(3))
    await Promise.all([first, second])
    expect(server.requests).toMatchObject([{ url: '/books/1?page=1', body: book(1) }, { url: '/books/2?page=2', body: book(2) }])
  })

  it('merge, with the call over the definition over configureStores over the module options', async () => {
    const { run, server } = await shopWith('post', { url: '/books', headers: { C: 'definition', D: 'definition' }, query: { b: 'definition', c: 'definition' }, body: { a: 1, b: 1 } }, [], noContent, {
      defaults: { headers: { a: 'module', b: 'module', c: 'module', d: 'module' }, query: { a: 'module', b: 'module', c: 'module' } },
    })
    configureStores({ headers: { B: 'configured', c: 'configured' } })
    await run({ headers: { d: 'call' }, query: { c: 'call' }, body: { b: 2, c: 2 } })
    const [{ headers, query, body }] = server.requests
    expect(headers).toMatchObject({ a: 'module', b: 'configured', c: 'definition', d: 'call' })
    expect(query).toEqual({ a: 'module', b: 'definition', c: 'call' })
    expect(body).toEqual({ a: 1, b: 2, c: 2 })
  })

  it.each([[{}, {}, 1001], [{ timeout: 1002 }, {}, 1002], [{ timeout: 1002 }, { timeout: 0 }, 0]])('take the timeout of %o and %o over the module\'s', async (defined, given, timeout) => {
    const pre = vi.fn()
    const { run, app } = await shopWith('get', { url: '/books', hooks: { pre }, ...defined }, [], undefined, { defaults: { timeout: 1001 } })
    app.reply('GET /books', [])
    await run(given)
    expect(pre.mock.calls[0][0].request.timeout).toBe(timeout)
  })

  it('take the definition\'s endpoint over the module\'s', async () => {
    const other = await serve(noContent)
    const { run, server } = await shopWith('get', { url: '/books', endpoint: other.url }, [], noContent)
    await run()
    expect([other.requests.length, server.requests.length]).toEqual([1, 0])
  })

  it.each([[[1, 2], '[1,2]'], [null, 'null']])('replace the definition\'s body with %j, which cannot merge', async (body, text) => {
    const { run, server } = await shopWith('post', { url: '/books', body: { a: 1 } }, [], noContent)
    await run({ body })
    expect(server.requests[0].text).toBe(text)
  })

  it('unwrap refs and reactive objects in a call, which later edits do not reach', async () => {
    const { run, server } = await shopWith('put', { url: '/books/:id', hooks: { pre: () => Promise.resolve() } }, [], noContent)
    const tags = reactive(['a'])
    const call = run({ params: { id: ref(7) }, query: { q: ref('x') }, body: { title: ref('Dune'), tags } })
    tags.push('b')
    await call
    expect(server.requests).toMatchObject([{ url: '/books/7?q=x', body: { title: 'Dune', tags: ['a'] } }])
  })

  it('leave the body out of a read, with a warning if the call gave it', async () => {
    const { run, server } = await shopWith('get', { url: '/books', body: { a: 1 } }, [], [])
    await run()
    expect(takeLogs()).toEqual([])
    await run({ body: { q: 'x' } })
    expect(takeLogs()).toEqual([expect.stringMatching(/books\.run: a GET request has no body.*`query`/)])
    expect(server.requests.map(({ text }) => text)).toEqual(['', ''])
  })

  it('refuse the call when one of their functions throws', async () => {
    const cause = new Error('No book is open.')
    const { fails, run, server } = await shopWith('get', { url: vi.fn().mockThrow(cause) }, SET_LIST)
    const error = await fails()
    expect(error).toMatchObject({ name: 'ActionApiError', kind: 'request', cause, message: 'books.run: nothing was sent: No book is open.' })
    expect([run.status.value, run.error.value, server.requests]).toEqual(['error', error, []])
  })
})

describe('the steps of a call', () => {
  const row = shape(f => ({ id: f.number(), title: f.string().meta({ alias: 'book-title' }) }))

  it('run in order, each on the result of the one before', async () => {
    const steps = []
    const step = (name, seen, result?) => (steps.push([name, structuredClone(seen)]), result)
    const { run, view } = await shopWith('post', {
      url: '/books/:id',
      hooks: {
        pre: async ({ request }) => step('pre', await request.body),
        post: ({ request, response }) => step('post', [request.method, response.status, response.headers.get('content-type'), response.data]),
      },
    }, {
      model: 'list',
      mode: 'add',
      transform: (data, { request, params, view }) => step('transform', [data, request.body, params, view.list.value], data.row),
    }, ({ body }) => step('send', body, { data: { row: { 'id': 1, 'book-title': 'Dune', 'extra': 1 } } }), { row })

    await run({
      params: { id: 1 },
      body: { title: 'Dune' },
      transformer: {
        request: request => step('request', [Object.keys(request).sort(), request.body], { ...request, body: { book: request.body } }),
        response: data => step('response', data, data.data),
      },
    })
    const [sent, wire] = [{ book: { 'book-title': 'Dune' } }, { row: { 'id': 1, 'book-title': 'Dune', 'extra': 1 } }]
    expect(steps).toEqual([
      ['request', [['body', 'headers', 'method', 'query', 'signal', 'timeout', 'url'], sent.book]],
      ['pre', sent],
      ['send', sent],
      ['post', ['POST', 200, 'application/json', { data: wire }]],
      ['response', { data: wire }],
      ['transform', [wire, sent, { id: 1 }, []]],
    ])
    expect(view.list.value).toEqual([{ id: 1, title: 'Dune' }])
  })

  it.each([
    [{ sf: [{ title: 'Dune' }] }, { sf: [{ 'book-title': 'Dune' }] }],
    [{ key: 'sf', value: [{ title: 'Dune' }] }, { key: 'sf', value: [{ 'book-title': 'Dune' }] }],
  ])('give wire names to the rows in a record\'s body %j', async (body, sent) => {
    const { run, server } = await shopWith('post', '/shelves', { model: 'shelves', mode: 'add' }, noContent, { row })
    await run({ body })
    expect(server.requests[0].body).toEqual(sent)
  })

  it('send what transformer.request returns', async () => {
    const { run, server } = await shopWith('get', '/books', [], noContent)
    await run({ transformer: { request: request => ({ ...request, url: `${request.url}/search`, method: 'POST', headers: { 'x-a': '1' }, query: { q: 1 }, body: [1] }) } })
    expect(server.requests).toMatchObject([{ method: 'POST', url: '/books/search?q=1', headers: { 'x-a': '1' }, body: [1] }])
  })

  it('end with an AbortError when the signal of transformer.request aborts', async () => {
    const { fails, server, run } = await shopWith('get', '/books', SET_LIST)
    const controller = new AbortController()
    const failing = fails({ transformer: { request: request => ({ ...request, signal: controller.signal }) } })
    await server.next()
    controller.abort('enough')
    expect(await failing).toMatchObject({ name: 'AbortError', cause: 'enough', message: 'books.run: the call was aborted by its signal.' })
    expect(run.status.value).toBe('idle')
  })

  it('fail as a refusal or a commit error when a transformer throws', async () => {
    const cause = new Error('boom')
    const { fails, server } = await shopWith('get', '/books', SET_LIST, [book(1)])
    expect(await fails({ transformer: { request: vi.fn().mockThrow(cause) } })).toMatchObject({ kind: 'request', cause })
    expect(server.requests).toEqual([])
    expect(await fails({ transformer: { response: vi.fn().mockThrow(cause) } })).toMatchObject({ name: 'ActionCommitError', cause })
  })
})

describe('hooks', () => {
  it('cannot change the request or the reply', async () => {
    const hooks = {
      pre: ({ request }) => Object.assign(request.headers, { 'x-a': '1' }) && Object.assign(request.body, { title: 'Changed' }),
      post: ({ response }) => response.data.pop(),
    }
    const { run, server, view } = await shopWith('post', { url: '/books', hooks }, SET_LIST, [book(1)])
    await run({ body: { title: 'Dune' } })
    expect([server.requests[0].headers['x-a'], server.requests[0].body, view.list.value]).toEqual([undefined, { title: 'Dune' }, [book(1)]])
  })

  it('are logged when they throw or reject, and the call goes on', async () => {
    const hooks = { pre: vi.fn().mockThrow(new Error('early')), post: () => Promise.reject(new Error('late')) }
    const { run } = await shopWith('get', { url: '/books', hooks }, SET_LIST, [book(1)])
    expect(await run()).toEqual({ list: [book(1)] })
    expect(takeLogs()).toEqual([expect.stringMatching(/books\.run: the pre hook threw.*early/), expect.stringMatching(/books\.run: the post hook threw.*late/)])
  })

  it('get the response of a failed request', async () => {
    const post = vi.fn()
    const { fails } = await shopWith('post', { url: '/books', hooks: { post } }, [], ({ reply }) => reply({ message: 'No' }, 422))
    await fails()
    expect(post.mock.calls).toMatchObject([[{ response: { status: 422, data: { message: 'No' } } }]])
    expect(post.mock.calls[0][0].request.error).toBeUndefined()
  })

  it('get the error when no reply came', async () => {
    const post = vi.fn()
    const { fails } = await shopWith('post', { url: '/books', hooks: { post } }, [], ({ raw }) => raw.destroy())
    const error = await fails()
    expect(post.mock.calls).toEqual([[{ request: expect.objectContaining({ error }), response: undefined }]])
  })

  it('hold the request back, so that a call aborted meanwhile sends nothing', async () => {
    const [gate, posted] = [Promise.withResolvers(), Promise.withResolvers()]
    const { fails, server } = await shopWith('post', { url: '/books', hooks: { pre: () => gate.promise, post: posted.resolve } }, [], noContent)
    const controller = new AbortController()
    const failing = fails({ signal: controller.signal })
    controller.abort()
    expect((await failing).name).toBe('AbortError')
    gate.resolve()
    expect((await posted.promise).request.error.name).toBe('AbortError')
    expect(server.requests).toEqual([])
  })
})
