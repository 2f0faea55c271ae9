import { createStore, shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { book, bookShape, setUp } from './books'

/** A list with a pending edit of row 1, delete of row 2 and create. `end` gives all three the same verdict. */
async function withPendingWrites(options?) {
  const context = await setUp(options)
  const { api, books } = context
  books.model.list.set([book(1, 'a'), book(2, 'b'), book(3, 'c')])
  const calls = Promise.allSettled([
    books.action.update({ params: { id: 1 }, body: { title: 'edited' } }),
    books.action.delete({ params: { id: 2 } }),
    books.action.create({ body: { title: 'new' } }),
  ])
  const requests = [await api.next(), await api.next(), await api.next()]
  async function end(accepted) {
    requests.forEach(({ method, reply }) => accepted ? reply(method === 'POST' ? book(9, 'new') : undefined) : reply({}, 500))
    await calls
  }
  return { ...context, end, list: books.view.list }
}

describe.each([
  ['accepted', true, ['c', 'edited', 'new']],
  ['refused', false, ['c', 'b', 'a']],
])('pending writes that are %s', (_, accepted, expected) => {
  it('are not confirmed by a set of the visible rows, which keeps its own changes', async () => {
    const { books, list, shown, end } = await withPendingWrites()
    books.model.list.set(list.value.map(row => ({ ...row, shelf: 'top' })).reverse())
    expect(shown()).toEqual(['c', 'edited', 'new'])
    await end(accepted)
    expect([shown(), books.view.byId.value(1).shelf]).toEqual([expected, 'top'])
  })

  it('are not confirmed by a transform that passes the visible rows on', async () => {
    const transform = (rows, { view }) => [...view.list.value.toReversed(), ...rows]
    const { books, answered, shown, end } = await withPendingWrites({ action: ({ api }) => ({ more: api.get({ url: '/more' }, { model: 'list', mode: 'set', transform }) }) })
    await answered(books.action.more(), [book(4, 'd')])
    await end(accepted)
    expect(shown().toSorted()).toEqual([...expected, 'd'].sort())
  })

  it('are not confirmed by adding a visible row again', async () => {
    const { books, list, shown, end } = await withPendingWrites()
    books.model.list.add(list.value, { upsert: true })
    await end(accepted)
    expect(shown().toSorted()).toEqual(expected.toSorted())
  })

  it.each([['an edited', 0, book(1, 'edited'), book(1, 'a')], ['a created', 2, book(9, 'new'), book(0, '')]])('are followed by a single model that is set to %s row', async (_, position, kept, undone) => {
    const { books, list, shown, end } = await withPendingWrites()
    const row = list.value[position]
    books.model.current.set(row)
    expect(books.view.current.value).toBe(row)
    await end(accepted)
    expect([books.view.current.value, shown().toSorted()]).toEqual([accepted ? kept : undone, expected.toSorted()])
  })
})

it('a single model that has left a created row does not return to it', async () => {
  const { books, list, end } = await withPendingWrites()
  books.model.current.set(list.value[2])
  books.model.current.set(list.value[1])
  await end(true)
  expect(books.view.current.value).toEqual(book(3, 'c'))
})

it('a failed delete does not bring its row into a list that has been replaced by another', async () => {
  const { books, shown, end } = await withPendingWrites()
  books.model.list.set([book(7, 'g')])
  await end(false)
  expect(shown()).toEqual(['g'])
})

it('news of a row that is being created under the caller\'s own identifier outlasts a failure', async () => {
  const { books, answered, shown } = await setUp()
  const create = books.action.create({ body: book(9, 'sent') }).catch(() => {})
  books.model.list.add(book(9, 'pushed'), { upsert: true })
  await answered(create, {}, 504)
  expect(shown()).toEqual(['pushed'])
})

describe('a refused write leaves what was set on top of it, and nothing of its own', () => {
  async function withDesk() {
    const { answered } = await setUp()
    const desk = createStore({
      name: 'desk',
      model: ({ one, many }) => ({
        settings: one(shape(f => ({ look: f.object({ theme: f.string(), language: f.string() }) }))),
        draft: one(bookShape),
        shelves: many(bookShape, { kind: 'record' }),
      }),
      view: ({ from }) => ({ settings: from('settings'), draft: from('draft'), shelves: from('shelves') }),
      action: ({ api }) => ({
        save: api.patch({ url: '/settings', optimistic: true }, { model: 'settings', mode: 'patch', options: { deep: true } }),
        publish: api.post({ url: '/books', optimistic: true }, { model: 'draft', mode: 'set' }),
        stock: api.put({ url: '/shelves/:name', optimistic: true }, { model: 'shelves', mode: 'add' }),
      }),
    })
    const refuse = (call, meanwhile) => (meanwhile(), answered(call.catch(() => {}), {}, 500))
    return { ...desk, refuse }
  }

  it('in a nested value with no identifier', async () => {
    const { model, view, action, refuse } = await withDesk()
    await refuse(action.save({ body: { look: { language: 'fr' } } }), () => model.settings.set({ look: { ...view.settings.value.look, theme: 'dark' } }))
    expect(view.settings.value).toEqual({ look: { theme: 'dark', language: '' } })
  })

  it('in a draft that was being created', async () => {
    const { model, view, action, refuse } = await withDesk()
    model.draft.patch({ title: 'Draft' })
    await refuse(action.publish({ body: view.draft.value }), () => model.draft.set({ ...view.draft.value, shelf: 'top' }))
    expect(view.draft.value).toEqual(book(0, 'Draft', 'top'))
  })

  it('in a record', async () => {
    const { model, view, action, refuse } = await withDesk()
    model.shelves.set({ top: [book(1)] })
    await refuse(action.stock({ params: { name: 'top' }, body: [book(2)] }), () => model.shelves.add({ key: 'top', value: view.shelves.value.top }))
    expect(view.shelves.value).toEqual({ top: [book(1)] })
  })
})
