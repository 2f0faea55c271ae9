import { invalidateTags, shape, useStoreForm, useStoreQuery } from 'nuxt-shapestore/runtime'
import { describe, expect, it, vi } from 'vitest'
import { nextTick, ref } from 'vue'
import { z } from 'zod'
import { connect as listen } from '../live/connect'
import { article, articleShape, mount, setUp } from './articles'

const first = { params: { id: 1 } }
const quiet = () => new Promise(resolve => setTimeout(resolve, 100))

describe('a form that found its row in the store', () => {
  async function edit(call: object = first) {
    const world = await setUp()
    await world.answer(world.articles.action.list(), [article(1), article(2)])
    const live = listen(world.articles)
    return { ...world, live, ...mount(() => useStoreForm(world.articles, 'update', call)) }
  }

  it.for([
    // A source has missed something, so the plain list that the model shows is read again too.
    ['a source', live => live.invalidate(), ['GET /articles']],
    ['a tag', () => invalidateTags(['articles']), []],
  ])('reads it when %s invalidates it', async ([, invalidate, others]) => {
    const { values, conflicts, loading, live, answer, sent } = await edit()
    values.title = 'Mine'
    invalidate(live)
    await nextTick()
    expect(loading.value).toBe(false)
    await answer(undefined, article(1, { title: 'Theirs', body: 'Missed' }))
    await vi.waitFor(() => expect(values.body).toBe('Missed'))
    expect([values.title, conflicts.value]).toEqual(['Mine', { title: 'Theirs' }])
    expect(sent()).toEqual(['GET /articles', 'GET /articles/1', ...others])
  })

  it('asks for nothing after pushes, creates, deletes, and saves that are answered with the row', async () => {
    const { articles, values, error, submit, live, answer, sent } = await edit()
    live.upsert([article(1, { body: 'Pushed' }), article(2, { body: 'Pushed' }), article(3)])
    await quiet()
    values.title = 'Mine'
    await answer(submit(), article(1, { title: 'Mine' }))
    await quiet()
    values.title = 'Again'
    await answer(submit(), article(1, { title: 'Again' }))
    await quiet()
    await answer(articles.action.update({ params: { id: 2 }, body: { title: 'Other' } }))
    await quiet()
    await answer(articles.action.create({ body: { title: 'New' } }), article(4))
    await answer(articles.action.delete({ params: { id: 2 } }))
    await quiet()
    await answer(articles.action.delete(first))
    await quiet()
    expect([sent().filter(line => line.startsWith('GET')), error.value]).toEqual([['GET /articles'], null])
  })

  it('reads it after a write that does not say what has become of it', async () => {
    const { articles, values, answer } = await edit()
    await answer(articles.action.update({ ...first, body: { title: ' Mine ' } }))
    await answer(undefined, article(1, { title: 'Mine' }))
    await vi.waitFor(() => expect(values.title).toBe('Mine'))
  })

  it('reads only the row that it is on, and none once it has ended', async () => {
    const id = ref(1)
    const { articles, live, answer, sent } = await edit(() => ({ params: { id: id.value } }))
    mount(() => useStoreForm(articles, 'update', first)).stop()
    id.value = 2
    await nextTick()
    live.invalidate()
    await answer(undefined, article(2))
    await quiet()
    expect(sent()).toEqual(['GET /articles', 'GET /articles/2', 'GET /articles'])
  })

  it('reads its detail again after a push that does not tell it', async () => {
    const { articles, open, answer, sent } = await setUp({ detail: shape.extend(articleShape, { notes: z.string() }) })
    const page = await open(() => useStoreQuery(articles, 'get', first), article(1, { notes: 'Old' }))
    const { values } = mount(() => useStoreForm(articles, 'update', first))
    page.stop()
    const live = listen(articles)
    live.upsert(article(2))
    await quiet()
    expect(sent()).toEqual(['GET /articles/1'])
    live.upsert(article(1, { title: 'Pushed' }))
    await answer(undefined, article(1, { title: 'Pushed', notes: 'New' }))
    await vi.waitFor(() => expect(values.notes).toBe('New'))
  })
})
