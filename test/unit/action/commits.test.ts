import { shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it, vi } from 'vitest'
import { watch } from 'vue'
import { book, noContent, SET_LIST, shopWith } from './bookshop'

const seed = { current: book(1), list: [book(1), book(2)], shelves: { sf: [book(1)], art: [book(2)] } }
const zero = { id: 0, title: '', done: false }

describe.each(['get', 'post'])('the commit of a %s', (method) => {
  it.each([
    ['current', 'set', book(3), book(3), book(3)],
    ['current', 'patch', { done: true }, book(1, { done: true }), { done: true }],
    ['current', 'reset', { ok: true }, zero, zero],
    ['list', 'set', [book(3)], [book(3)], [book(3)]],
    ['list', 'set', [], [], []],
    ['list', 'add', book(3), [book(1), book(2), book(3)], book(3)],
    ['list', 'add', [book(3), book(4)], [1, 2, 3, 4].map(id => book(id)), [book(3), book(4)]],
    ['list', 'patch', { id: 2, done: true }, [book(1), book(2, { done: true })], { id: 2, done: true }],
    ['list', 'patch', [{ id: 1, done: true }, { id: 9, done: true }], [book(1, { done: true }), book(2)], [{ id: 1, done: true }, { id: 9, done: true }]],
    ['list', 'remove', book(1), [book(2)], { id: 1 }],
    ['list', 'remove', [book(1), book(2)], [], [{ id: 1 }, { id: 2 }]],
    ['list', 'reset', { ok: true }, [], []],
    ['shelves', 'set', { new: [book(3)] }, { new: [book(3)] }, { new: [book(3)] }],
    ['shelves', 'set', {}, {}, {}],
    ['shelves', 'add', { key: 'new', value: [book(3)] }, { ...seed.shelves, new: [book(3)] }, { key: 'new', value: [book(3)] }],
    ['shelves', 'patch', { sf: [book(3)] }, { sf: [book(3)], art: [book(2)] }, { sf: [book(3)] }],
    ['shelves', 'reset', { ok: true }, {}, {}],
  ])('to %s in mode %s takes %j', async (model, mode, reply, state, result) => {
    const { run, view } = await shopWith(method, '/books', { model, mode }, reply, { seed })
    expect(await run()).toEqual({ [model]: result })
    expect(view[model].value).toEqual(state)
    expect([view[model].value, ...Object.values(view[model].value)].every(Object.isFrozen)).toBe(true)
  })
})

describe('a record\'s key', () => {
  it.each([
    ['the URL\'s param', '/shelves/:name', {}],
    ['a literal segment', '/shelves/sf', {}],
    ['the commit\'s key', '/shelves/:name/all', { key: ({ params }) => params.name }],
    ['a transform', '/shelves', { transform: reply => reply.removed }],
  ])('to remove comes from %s', async (_, url, commit) => {
    const { run, view } = await shopWith('delete', url, { model: 'shelves', mode: 'remove', ...commit }, { removed: 'sf' }, { seed })
    expect(await run({ params: { name: 'sf' } })).toEqual({ shelves: 'sf' })
    expect(view.shelves.value).toEqual({ art: [book(2)] })
  })

  it('for a bare list comes from the URL', async () => {
    const { run, view } = await shopWith('get', '/shelves/:name', { model: 'shelves', mode: 'add' }, [book(3)])
    await run({ params: { name: 2026 } })
    expect(view.shelves.value).toEqual({ 2026: [book(3)] })
  })

  it.each([['get', 'add'], ['delete', 'remove']])('that a %s does not give is asked for', async (method, mode) => {
    const { fails } = await shopWith(method, '/shelves', { model: 'shelves', mode }, [book(3)], { seed })
    expect((await fails()).message).toBe(`books.run: cannot tell what to ${mode} in "shelves": neither the reply nor the URL's last segment gives its key. Name it with the commit's \`key\`.`)
  })
})

describe('a read that finds nothing', () => {
  it.each([['current', zero], ['list', []], ['shelves', {}]])('empties %s on null and on a 204', async (model, empty) => {
    for (const answer of [() => null, noContent]) {
      const { run, view } = await shopWith('get', '/books', { model, mode: 'set', transform: reply => reply.data }, answer, { seed })
      expect(await run()).toEqual({ [model]: empty })
      expect(view[model].value).toEqual(empty)
    }
  })

  it.each([['current', 'patch'], ['list', 'add'], ['list', 'patch'], ['shelves', 'add'], ['shelves', 'patch']])('leaves %s alone in mode %s', async (model, mode) => {
    const { run, view } = await shopWith('get', '/books/:id', { model, mode }, noContent, { seed })
    await run({ params: { id: 1 } })
    expect(view[model].value).toEqual(seed[model])
  })

  it('leaves the model alone if it is a HEAD', async () => {
    const { run, view } = await shopWith('head', '/books', SET_LIST, [book(3)], { seed })
    await run()
    expect(view.list.value).toEqual(seed.list)
  })
})

describe('several commits', () => {
  const commits = [{ ...SET_LIST, transform: reply => reply.items }, { model: 'current', mode: 'set', transform: reply => reply.featured }]

  it('land as one', async () => {
    const { run, view } = await shopWith('get', '/home', commits, { items: [book(3)], featured: book(4) }, { seed })
    const seen = []
    watch(() => [view.list.value[0].id, view.current.value.id], ids => seen.push(ids), { flush: 'sync' })
    expect(await run()).toEqual({ list: [book(3)], current: book(4) })
    expect(seen).toEqual([[3, 4]])
  })

  it('do not land if the last one\'s value does not fit', async () => {
    const { fails } = await shopWith('get', '/home', commits, { items: [book(3)], featured: { id: 4 } }, { seed })
    expect((await fails()).name).toBe('ActionValidationError')
  })

  it.each(['transform', 'key'])('do not land if the last one\'s %s throws', async (name) => {
    const cause = new TypeError('boom')
    const { fails } = await shopWith('get', '/home', [commits[0], { ...commits[1], [name]: vi.fn().mockThrow(cause) }], { items: [book(3)], featured: book(4) }, { seed })
    expect(await fails()).toMatchObject({ name: 'ActionCommitError', cause, message: 'books.run: the reply could not be committed: boom. Check the transforms against the reply.' })
  })

  it('apply in order when they go to one model', async () => {
    const { run, view } = await shopWith('post', '/swap', [
      { model: 'list', mode: 'remove', transform: reply => reply.old },
      { model: 'list', mode: 'add', transform: reply => reply.new },
    ], { old: 1, new: book(1, { done: true }) }, { seed })
    await run()
    expect(view.list.value).toEqual([book(2), book(1, { done: true })])
  })
})

describe('a commit\'s options', () => {
  it('reach the mutation', async () => {
    const { run, view } = await shopWith('get', '/books', { model: 'list', mode: 'add', options: { prepend: true, unique: true } }, [book(2), book(3)], { seed })
    await run()
    expect(view.list.value.map(({ id }) => id)).toEqual([3, 1, 2])
  })

  it('make a patch deep, which then needs only the nested fields that change', async () => {
    const row = shape(f => ({ id: f.number(), size: f.object({ pages: f.number().nullable(), words: f.number().default(0) }) }))
    const { run, view } = await shopWith('patch', '/books/1', { model: 'list', mode: 'patch', options: { deep: true } }, { size: { pages: null } }, { row, seed: { list: [{ id: 1, size: { pages: 1, words: 5 } }] } })
    await run()
    expect(view.list.value).toEqual([{ id: 1, size: { pages: null, words: 5 } }])
  })

  it('merge with the call\'s, beside its mode', async () => {
    const { run, view } = await shopWith('get', '/books', { ...SET_LIST, options: { unique: true } }, [book(2), book(3)], { seed })
    await run({ commit: { mode: 'add', options: { prepend: true } } })
    expect(view.list.value.map(({ id }) => id)).toEqual([3, 1, 2])
    await run()
    expect(view.list.value.map(({ id }) => id)).toEqual([2, 3])
  })

  it('are overridden for every commit, or by model', async () => {
    const { run, view } = await shopWith('get', '/books/3', [{ model: 'list', mode: 'patch' }, { model: 'current', mode: 'set' }], book(3), { seed })
    await run({ commit: { mode: { list: 'add' }, options: { list: { prepend: true } } } })
    expect([view.list.value, view.current.value]).toEqual([[book(3), book(1), book(2)], book(3)])
    await run({ commit: { mode: 'reset' } })
    expect([view.list.value, view.current.value]).toEqual([[], zero])
  })

  it.each([['current', 'add'], ['list', 'move'], ['list', 'constructor']])('refuse to commit to %s in mode %s before sending', async (model, mode) => {
    const { fails, server } = await shopWith('post', '/books', { model, mode: 'set' }, book(3), { seed })
    expect((await fails({ commit: { mode } })).message).toBe(`books.run: nothing was sent: the model "${model}" has no mode "${mode}". Change the commit's \`mode\`.`)
    expect(server.requests).toEqual([])
  })
})

describe('the result', () => {
  it('is the reply, after transformer.response, when there is no commit', async () => {
    const { run } = await shopWith('get', '/stats', [], { total: 3 })
    expect(await run()).toEqual({ total: 3 })
    expect(await run({ transformer: { response: reply => reply.total } })).toBe(3)
  })

  it('holds the store\'s own rows', async () => {
    const { run, view } = await shopWith('get', '/books', SET_LIST, [book(1)])
    expect((await run()).list[0]).toBe(view.list.value[0])
  })
})
