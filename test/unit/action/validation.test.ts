import { ActionCommitError, ActionValidationError, shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import * as mini from 'zod/mini'
import { takeLogs } from '../../support/logs'
import { book, noContent, raw, SET_LIST, shopWith } from './bookshop'

const seed = { current: book(1), list: [book(1)], shelves: { sf: [book(1)] } }
const bad = book(2, { title: 5 })

describe('a reply that does not fit', () => {
  it.each([
    ['current', bad, ['title'], 'title'],
    ['list', [book(1), bad], [1, 'title'], '[1].title'],
    ['shelves', { sf: [bad] }, ['sf', 0, 'title'], 'sf[0].title'],
  ])('%s is an error that names the store, the action, the field and what was expected', async (model, reply, path, text) => {
    const { fails } = await shopWith('get', '/books', { model, mode: 'set' }, reply, { seed })
    const error = await fails()
    expect([error instanceof ActionValidationError, error instanceof ActionCommitError]).toEqual([true, true])
    expect(error).toMatchObject({ issues: [{ path, expected: 'string' }], cause: { issues: [{ path }] } })
    expect(error.message).toBe(`books.run: the reply does not fit the shape of "${model}". ${text}: Invalid input: expected string, received number. Change the shape, or adapt the reply with \`transform\`.`)
  })

  it('is explained for a zod/mini schema too', async () => {
    const { fails } = await shopWith('get', '/books', SET_LIST, [{ id: 'x' }], { row: mini.object({ id: mini.number() }) })
    expect((await fails()).message).toMatch(/\[0\]\.id: .*expected number/)
  })

  it('is stored with one warning under "warn"', async () => {
    const { run, view } = await shopWith('get', { url: '/books', validate: 'warn' }, SET_LIST, [book(1, { extra: 1 }), bad, bad])
    await run()
    expect(view.list.value).toEqual([book(1), bad, bad])
    expect(takeLogs()).toEqual([expect.stringContaining('books.run: the reply does not fit')])
  })

  it('is stored frozen and in silence under the module\'s "off", unless the definition is strict', async () => {
    const options = { defaults: { validate: 'off' } }
    const { run, view } = await shopWith('get', '/books', SET_LIST, [bad], options)
    await run()
    expect([view.list.value, Object.isFrozen(view.list.value[0])]).toEqual([[bad], true])
    const { fails } = await shopWith('get', { url: '/books', validate: 'strict' }, SET_LIST, [bad], options)
    expect((await fails()).name).toBe('ActionValidationError')
  })

  it.each(['strict', 'warn', 'off'])('is refused under "%s" if it is not even rows', async (validate) => {
    for (const [model, reply, found] of [['list', [null], '[0]: expected object, received null'], ['list', 'x', 'expected array, received string'], ['current', [], 'expected object, received array'], ['shelves', { sf: 1 }, 'sf: expected array']]) {
      const { fails } = await shopWith('get', { url: '/books', validate }, { model, mode: 'set' }, reply, { seed })
      expect((await fails()).message).toContain(found)
    }
  })

  it.each([['list', 'set'], ['list', 'add'], ['current', 'set']])('names an envelope\'s keys for %s in mode %s, and points to transform', async (model, mode) => {
    const { fails } = await shopWith('get', '/books', { model, mode }, { data: [book(2)], total: 1 }, { seed })
    expect((await fails()).message).toMatch(/keys \["data","total"\]: pick the data out with `transform`\.$/)
  })

  it.each([['a key that is not there', reply => reply.items, 'undefined'], ['a promise', async reply => reply.data, 'Promise']])('says what it got when a transform gives %s', async (_, transform, found) => {
    const { fails } = await shopWith('get', '/books', { ...SET_LIST, transform }, { data: [] }, { seed })
    expect((await fails()).message).toContain(`expected array, received ${found}`)
  })

  it.each([
    ['bad rows', Array.from({ length: 10_000 }, () => ({ id: 'x'.repeat(100) }))],
    ['scalars', Array.from({ length: 10_000 }, () => 1)],
    ['keys', Object.fromEntries(Array.from({ length: 10_000 }, (_, index) => [`${index}`.repeat(50), 1]))],
  ])('gives one short message for ten thousand %s', async (_, reply) => {
    const { fails } = await shopWith('get', '/books', SET_LIST, reply, { seed })
    const { message, issues } = await fails()
    expect(message.length).toBeLessThan(520)
    expect(issues.length).toBeLessThanOrEqual(30)
  })
})

describe('validation', () => {
  const row = shape(f => ({ id: f.number(), title: f.string().default('Untitled'), cents: f.number().transform(euros => euros * 100) }))
  const stored = { id: 1, title: 'Dune', cents: 500 }
  const options = { row, seed: { current: stored, list: [stored] } }

  it('drops unknown keys, fills in defaults and runs transforms on whole rows', async () => {
    const { run } = await shopWith('get', '/books', SET_LIST, [{ id: 1, cents: 5, secret: 'x' }], { row })
    expect(await run()).toEqual({ list: [{ id: 1, title: 'Untitled', cents: 500 }] })
  })

  it.each(['list', 'current'])('checks only the fields of a patch to %s, and fills in no defaults', async (model) => {
    const { run, view, fails } = await shopWith('patch', '/books/1', { model, mode: 'patch' }, ({ body }) => body, options)
    await run({ body: { cents: 7, secret: 'x' } })
    expect([view[model].value].flat()).toEqual([{ ...stored, cents: 700 }])
    expect((await fails({ body: { title: 5 } })).issues).toMatchObject([{ path: ['title'] }])
  })

  it('checks only the fields of a matcher to remove, and fills in no defaults', async () => {
    const { run, view, fails } = await shopWith('post', '/purge', { model: 'list', mode: 'remove', transform: reply => reply }, ({ body }) => body, options)
    expect((await fails({ body: { cents: 'x' } })).issues).toMatchObject([{ path: ['cents'] }])
    await run({ body: { cents: 5 } })
    expect(view.list.value).toEqual([])
  })

  it('does not transform the fields that a patch leaves alone', async () => {
    const { run, view } = await shopWith('patch', '/books/1', { model: 'list', mode: 'patch' }, { title: 'Emma' }, options)
    await run()
    expect(view.list.value).toEqual([{ ...stored, title: 'Emma' }])
  })

  it('sends a stored value as it is, and stores it as it is when no reply comes', async () => {
    const { run, view, server } = await shopWith('put', '/books/1', { model: 'list', mode: 'patch' }, noContent, options)
    await run({ body: { ...view.current.value, cents: 600 } })
    expect([server.requests[0].body.cents, view.list.value[0].cents]).toEqual([600, 600])
  })

  it.each([['its own model', view => view.list.value[0]], ['another model', view => view.current.value]])('does not transform a row that a transform took from %s', async (_, take) => {
    const { run, view } = await shopWith('get', '/books', { ...SET_LIST, transform: (rows, { view }) => [take(view), ...rows] }, [{ id: 2, cents: 1 }], options)
    await run()
    expect(view.list.value.map(({ cents }) => cents)).toEqual([500, 100])
  })

  it('says that a shape cannot be async', async () => {
    const { fails } = await shopWith('get', '/books', SET_LIST, [{ id: 1 }], { row: shape(f => ({ id: f.number().refine(async () => true) })) })
    expect((await fails()).message).toBe('books.run: the reply could not be committed: the shape has an async check or transform. Make it synchronous.')
  })

  it('decodes the reply once for each commit', async () => {
    const { run, view } = await shopWith('get', '/books/2', [{ model: 'current', mode: 'set' }, { model: 'list', mode: 'add' }], { id: 2, cents: 1 }, { row })
    await run()
    expect([view.current.value.cents, view.list.value[0].cents]).toEqual([100, 100])
  })
})

describe.each(['__proto__', 'constructor', 'toString'])('the key %s', (key) => {
  const json = text => raw(text.replaceAll('KEY', key), 'application/json')

  it.each(['strict', 'off'])('stays data as a field under "%s"', async (validate) => {
    const row = shape(f => ({ id: f.number(), notes: f.record(f.string(), f.any()) }))
    const { run, view } = await shopWith('get', { url: '/books', validate }, SET_LIST, json('[{"id":1,"KEY":{"polluted":1},"notes":{"KEY":{"polluted":1}}}]'), { row })
    await run()
    const [stored] = view.list.value
    expect(Object.entries(stored.notes)).toEqual([[key, { polluted: 1 }]])
    expect([stored.polluted, stored.notes.polluted, {}.polluted]).toEqual([undefined, undefined, undefined])
  })

  it('stays data as an id', async () => {
    const row = shape(f => ({ id: f.string(), title: f.string() }))
    const { run, view } = await shopWith('patch', '/books/:id', { model: 'list', mode: 'patch' }, noContent, { row, seed: { list: [{ id: key, title: '' }, { id: 'b', title: '' }] } })
    await run({ params: { id: key }, body: { title: 'Dune' } })
    expect(view.list.value.map(({ title }) => title)).toEqual(['Dune', ''])
    await run({ params: { id: key }, commit: { mode: 'remove' } })
    expect(view.list.value).toEqual([{ id: 'b', title: '' }])
  })

  it.each([['set', '{"KEY":[]}'], ['patch', '{"KEY":[]}'], ['add', '[]']])('stays data as a record\'s key in mode %s', async (mode, reply) => {
    const { run, view } = await shopWith('get', '/shelves/:name', { model: 'shelves', mode }, json(reply))
    await run({ params: { name: key } })
    expect(Object.entries(view.shelves.value)).toEqual([[key, []]])
    await run({ params: { name: key }, commit: { mode: 'remove' } })
    expect(Object.entries(view.shelves.value)).toEqual([])
  })
})
