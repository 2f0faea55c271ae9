import { shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { book, noContent, shopWith } from './bookshop'

const PATCH = { model: 'current', mode: 'patch' }
const seed = { current: book(1, { done: true }) }

describe('a patch of a single model', () => {
  describe.each([['nothing', noContent], ['no identifier', { title: 'New' }], ['its identifier', ({ path }) => ({ id: +path.at(-1), title: 'New' })]])('answered with %s', (_, answer) => {
    it.each(['/books/:id', '/books/:bookId', '/shelves/:id/books/:book_id'])('reaches only the row that %s names', async (url) => {
      const { run, view } = await shopWith('patch', url, PATCH, answer, { seed })
      const edit = id => run({ params: { id: 1, [url.split(':').at(-1)]: id }, body: { title: 'New' } })
      await edit(7)
      expect(view.current.value).toEqual(seed.current)
      await edit(1)
      expect(view.current.value).toEqual({ ...seed.current, title: 'New' })
    })
  })

  it.each([['/pages/:slug', { slug: 'home' }, 'New'], ['/pages/:slug', { slug: 'about' }, 'Old'], ['/settings/:section', { section: 'general' }, 'New']])('to %s with %j leaves the title %s', async (url, params, title) => {
    const row = shape(f => ({ id: f.string(), slug: f.string(), title: f.string() }))
    const { run, view } = await shopWith('patch', url, PATCH, noContent, { row, seed: { current: { id: 'a', slug: 'home', title: 'Old' } } })
    await run({ params, body: { title: 'New' } })
    expect(view.current.value.title).toBe(title)
  })

  it.each([
    ['/books/:id/rating/:stars', { id: 1, stars: 3 }],
    ['/books/:id/reviews/:reviewId', { id: 1, reviewId: 3 }],
    ['/books/:id/done/:done', { id: 1, done: false }],
    ['/favourites/:userId', { userId: 3 }],
  ])('reaches the row on show through %s, which names no other', async (url, params) => {
    const { run, view } = await shopWith('put', url, PATCH, { title: 'New' }, { seed })
    await run({ params })
    expect(view.current.value).toEqual({ ...seed.current, title: 'New' })
  })

  it('means the same row as a list\'s patch beside it', async () => {
    const { run, view } = await shopWith('patch', '/items/:number', [PATCH, { model: 'list', mode: 'patch' }], noContent, { seed: { ...seed, list: [book(7)] } })
    await run({ params: { number: 7 }, body: { title: 'New' } })
    expect([view.current.value, view.list.value[0].title]).toEqual([seed.current, 'New'])
  })

  it('reaches a value that has no identifier, whatever the URL ends in', async () => {
    const { run, view } = await shopWith('patch', '/users/:id', PATCH, noContent, { row: shape(f => ({ theme: f.string() })), seed: { current: { theme: 'light' } } })
    await run({ params: { id: 7 }, body: { theme: 'dark' } })
    expect(view.current.value).toEqual({ theme: 'dark' })
  })

  it('by a read of another row takes no field of the old row along', async () => {
    const { run, view } = await shopWith('get', '/books/:id', PATCH, { id: 7, title: 'Seven' }, { seed })
    await run({ params: { id: 7 } })
    expect(view.current.value).toEqual({ id: 7, title: 'Seven', done: false })
  })
})

it('a PUT in mode set whose reply has no identifier patches the row that the URL names', async () => {
  const { run, view } = await shopWith('put', '/books/:id', { model: 'current', mode: 'set' }, { title: 'New' }, { seed })
  await run({ params: { id: 1 }, body: { title: 'new' } })
  expect(view.current.value).toEqual({ ...seed.current, title: 'New' })
})

it('a PUT in mode set still refuses an envelope, and replaces a row whose identifier is optional', async () => {
  const SET = { model: 'current', mode: 'set' }
  const wrapped = await shopWith('put', '/books/1', SET, { data: book(1) }, { seed })
  expect((await wrapped.fails({ body: book(1) })).message).toContain('["data"]')

  const row = shape(f => ({ id: f.number().optional(), title: f.string(), note: f.string().optional() }))
  const { run, view } = await shopWith('put', '/book', SET, { title: 'New' }, { row, seed: { current: { title: 'Old', note: 'Gone' } } })
  await run()
  expect(view.current.value).toEqual({ title: 'New' })
})
