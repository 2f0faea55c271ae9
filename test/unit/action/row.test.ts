import { shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { book, noContent, raw, shopWith } from './bookshop'

const seed = { current: book(7), list: [book(1), book(7), book(8)], shelves: { sf: [book(1)] } }
const REMOVE = { model: 'list', mode: 'remove' }
const PATCH = { model: 'list', mode: 'patch' }
const idsIn = view => view.list.value.map(({ id }) => id)

const textual = { row: shape(f => ({ id: f.string(), title: f.string() })), seed: { list: ['007', '7', 'a/b', 'books-1'].map(id => ({ id, title: id })) } }

const acknowledgements = [
  ['a 204', noContent],
  ['an empty 200', raw('', 'application/json')],
  ['a blank line', raw('\r\n', 'text/html')],
  ['"OK" as HTML', raw('OK', 'text/html')],
  ['{}', {}],
  ['null', () => null],
  ['true', true],
]
const messages = [['{ ok: true }', { ok: true }], ['a count', 1]]

describe('a DELETE', () => {
  it.each([
    ...acknowledgements,
    ...messages,
    ['a sentence', raw('Deleted', 'text/plain')],
    ['[]', []],
    ['a list of counts', [1]],
    ['other fields of the shape', { done: false }],
    ['an id that no row could have', { id: 'req_1' }],
    ['the rows that are left', [book(1), book(8)]],
  ])('answered with %s removes the URL\'s row and no other', async (_, answer) => {
    const { run, view } = await shopWith('delete', '/books/:id', REMOVE, answer, { seed })
    expect(await run({ params: { id: '7' } })).toEqual({ list: { id: 7 } })
    expect(idsIn(view)).toEqual([1, 8])
  })

  it.each([
    ['built from a view', view => `/books/${view.current.value.id}`],
    ['with a trailing slash and a query', () => '/books/7/?hard=1'],
    ['that is spelled out', '/books/7'],
    ['with a suffix', '/books/:member.json'],
    ['with a verb', '/books/:member:purge'],
    ['under a parent', '/projects/:id/members/:member'],
  ])('finds the row in a URL %s', async (_, url) => {
    const { run, view } = await shopWith('delete', { url }, REMOVE, noContent, { seed })
    await run({ params: { id: 1, member: 7 } })
    expect(idsIn(view)).toEqual([1, 8])
  })

  it.each([['/books/:id', 7, '7'], ['/books/:id', '007', '007'], ['/books/:id', 'a/b', 'a/b'], [() => '/books/a%2Fb', 0, 'a/b'], ['/books/books-1', 0, 'books-1']])('of %s with %j finds the text id %j', async (url, id, gone) => {
    for (const optimistic of [false, true]) {
      const { run, view } = await shopWith('delete', { url, optimistic }, REMOVE, noContent, textual)
      await run({ params: { id } })
      expect(idsIn(view)).toEqual(['007', '7', 'a/b', 'books-1'].filter(other => other !== gone))
    }
  })

  it.each([
    ['key over all else', { key: () => '8', transform: () => 7 }, { id: 7 }, [1, 7]],
    ['the rows that key lists', { key: () => [7, '8'] }, { id: 1 }, [1]],
    ['a transform\'s id over the reply\'s', { transform: (_, { params }) => params.other }, { id: 7 }, [1, 7]],
    ['a transform\'s row', { transform: reply => reply.data }, { data: book(8) }, [1, 7]],
    ['a transform\'s matcher', { transform: () => ({ title: 'Book 8' }) }, { id: 7 }, [1, 7]],
    ['a transform\'s list', { transform: reply => reply.ids }, { ids: [7, 8] }, [1]],
    ['a transform\'s empty list as no row', { transform: reply => reply.ids }, { ids: [] }, [1, 7, 8]],
    ['the URL when a transform finds no field', { transform: reply => reply.data }, { data: { ok: true } }, [7, 8]],
    ['the URL when there is no reply to transform', { transform: reply => reply.data }, noContent, [7, 8]],
    ['the param that `by` names', { options: { by: 'title' } }, { id: 7 }, [1, 7]],
    ['the reply\'s id over the URL\'s', {}, { id: 7 }, [1, 8]],
    ['every row that was deleted with the URL\'s', {}, [book(1), book(8)], [7]],
  ])('takes %s', async (_, commit, answer, left) => {
    const { run, view } = await shopWith('delete', '/books/:id', { ...REMOVE, ...commit }, answer, { seed })
    await run({ params: { id: 1, other: '8', title: 'Book 8' } })
    expect(idsIn(view)).toEqual(left)
  })

  it('reads the id under its alias, and from the body where the URL has none', async () => {
    const row = shape(f => ({ id: f.number().meta({ alias: '_id' }) }))
    const { run, view } = await shopWith('delete', '/books', REMOVE, ({ body }) => body ? undefined : { _id: 1 }, { row, seed: { list: [{ id: 1 }, { id: 2 }, { id: 3 }] } })
    await run()
    await run({ body: { id: 2 } })
    expect(idsIn(view)).toEqual([3])
  })

  it.each([
    ['/books', {}, { seed }, 'id'],
    ['/books', {}, textual, 'id'],
    ['/books', { options: { by: 'title' } }, { seed }, 'title'],
    ['/projects/:id/members', {}, { seed }, 'id'],
    ['/books/:slug', {}, { seed }, 'id'],
    ['/books/:id', { key: () => 'dune' }, { seed }, 'id'],
  ])('of %s with %o says that it names no row', async (url, commit, options, field) => {
    const { fails } = await shopWith('delete', url, { ...REMOVE, ...commit }, { done: false }, options)
    expect(await fails({ params: { id: 7, slug: 'dune' } })).toMatchObject({
      name: 'ActionCommitError',
      message: `books.run: cannot tell what to remove in "list": neither the reply nor the URL's last segment gives its "${field}". Name it with the commit's \`key\`.`,
    })
  })

  it.each(['text/html', 'text/plain', undefined])('that meets a login page labelled %s removes nothing', async (type) => {
    const { fails } = await shopWith('delete', '/books/7', REMOVE, raw('<!DOCTYPE html><title>Sign in</title>', type), { seed })
    expect((await fails()).kind).toBe('parse')
  })
})

describe.each(['patch', 'put'])('api.%s', (method) => {
  const call = { params: { id: '7' }, body: { title: 'Dune', notify: true } }
  const dune = book(7, { title: 'Dune' })

  it.each([...acknowledgements, ...messages, ['the id alone', { id: 7 }]])('answered with %s applies what was sent', async (_, answer) => {
    for (const validate of ['strict', 'off']) {
      const { run, view } = await shopWith(method, { url: '/books/:id', validate }, [PATCH, { model: 'current', mode: 'patch' }], answer, { seed })
      await run(call)
      expect([view.list.value, view.current.value]).toEqual([[book(1), dune, book(8)], dune])
    }
  })

  it.each(acknowledgements)('that sets a single model and is answered with %s applies what was sent', async (_, answer) => {
    const { run, view } = await shopWith(method, '/books/:id', { model: 'current', mode: 'set' }, answer, { seed })
    await run(call)
    expect(view.current.value).toEqual(dune)
  })

  it.each([['patch', noContent], ['patch', { title: 'Dune' }], ['set', noContent]])('of another row leaves the one on show alone, in mode %s', async (mode, answer) => {
    const { run, view } = await shopWith(method, '/books/:id', [PATCH, { model: 'current', mode }], answer, { seed })
    await run({ ...call, params: { id: 8 } })
    expect([view.list.value[2].title, view.current.value]).toEqual(['Dune', book(7)])
  })

  it('answered without the id patches the URL\'s row with the reply', async () => {
    const { run, view } = await shopWith(method, '/projects/:id/books/:book', PATCH, { title: 'DUNE' }, { seed })
    expect(await run({ ...call, params: { id: 1, book: '7' } })).toEqual({ list: { id: 7, title: 'DUNE' } })
    expect(view.list.value).toEqual([book(1), book(7, { title: 'DUNE' }), book(8)])
  })
})

describe('a patch', () => {
  it.each([
    ['key', '/books/:id/finish', { key: ({ params }) => params.id }, { id: 1, done: true }, {}],
    ['a transform that gives a param', '/books/:id/finish', { transform: (_, { params }) => ({ id: params.id, done: true }) }, noContent, {}],
    ['a transform that only names it', '/books/:id/finish', { transform: (_, { params }) => ({ id: params.id }) }, noContent, { done: true }],
    ['`by`, in the reply', '/finish', { options: { by: 'title' } }, { title: 'Book 7', done: true }, {}],
    ['`by`, in the body', '/finish', { options: { by: 'title' } }, noContent, { title: 'Book 7', done: true }],
    ['the URL, whatever id the body has', '/books/:id', {}, noContent, { id: 1, done: true }],
    ['the body, where the URL has none', '/books', {}, noContent, { id: 7, done: true }],
    ['each row of a list that was sent', '/books', {}, noContent, [{ id: 7, done: true }]],
  ])('finds its row by %s', async (_, url, commit, answer, body) => {
    const { run, view } = await shopWith('patch', url, { ...PATCH, ...commit }, answer, { seed })
    await run({ params: { id: '7' }, body })
    expect(view.list.value).toEqual([book(1), book(7, { done: true }), book(8)])
  })

  it.each([[{ done: true }], [[{ done: true }]]])('says so if %j names no row', async (reply) => {
    const { fails } = await shopWith('patch', '/books', PATCH, reply, { seed })
    expect((await fails()).message).toMatch(/^books\.run: cannot tell what to patch in "list"/)
  })

  it('keeps the id that an unwrapped reply gives to an empty single model', async () => {
    const { run, view } = await shopWith('get', '/books/:id', { model: 'current', mode: 'patch', transform: reply => reply.data }, { data: book(7) })
    await run({ params: { id: 7 } })
    expect(view.current.value).toEqual(book(7))
  })

  it('does not store what was sent if it does not fit the shape', async () => {
    const { fails } = await shopWith('patch', '/books/7', PATCH, noContent, { seed })
    expect((await fails({ body: { done: 'yes' } })).message).toMatch(/^books\.run: what was sent does not fit the shape of "list"\. done: /)
  })

  it('needs no reply for transformer.response to unwrap', async () => {
    const { run, view } = await shopWith('patch', '/books/7', PATCH, noContent, { seed })
    await run({ body: { done: true }, transformer: { response: reply => reply.data } })
    expect(view.list.value[1].done).toBe(true)
  })
})

it('a DELETE says so if the rows have no identifier for its URL to name', async () => {
  const { fails } = await shopWith('delete', '/books/:id', REMOVE, noContent, { row: shape(f => ({ code: f.number() })), seed: { list: [{ code: 1 }] } })
  expect((await fails({ params: { id: 1 } })).message).toMatch(/cannot tell what to remove.*"id"/)
})

describe('a PUT with no reply', () => {
  it.each([
    ['list', 'set', [book(3)], [book(3)]],
    ['shelves', 'set', { art: [book(3)] }, { art: [book(3)] }],
    ['shelves', 'patch', { art: [book(3)] }, { sf: [book(1)], art: [book(3)] }],
    ['shelves', 'add', [book(3)], { sf: [book(1)], art: [book(3)] }],
  ])('applies what was sent to %s in mode %s', async (model, mode, body, state) => {
    const { run, view } = await shopWith('put', '/shelves/:name', { model, mode }, noContent, { seed })
    await run({ params: { name: 'art' }, body })
    expect(view[model].value).toEqual(state)
  })
})

describe('a POST', () => {
  it.each([...acknowledgements, ['"Created"', raw('Created', 'text/plain', { status: 201 })]])('answered with %s adds no row', async (_, answer) => {
    const { run, view } = await shopWith('post', '/books', [{ model: 'list', mode: 'add' }, { model: 'current', mode: 'set' }, { model: 'shelves', mode: 'add' }], answer, { seed })
    await run({ body: { title: 'Dune' } })
    expect({ current: view.current.value, list: view.list.value, shelves: view.shelves.value }).toEqual(seed)
  })
})
