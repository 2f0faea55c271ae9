import { shape, useStoreForm } from 'nuxt-shapestore/runtime'
import { expect, it } from 'vitest'
import { nextTick, ref } from 'vue'
import { z } from 'zod'
import { article, mount, setUp } from './articles'

const initial = { stars: null, author: { name: 'Ann' } }
const start = { title: '', body: '', stars: null, tags: [], author: { name: 'Ann', city: '' } }

async function create(options = {}) {
  const world = await setUp()
  return { ...world, ...mount(() => useStoreForm(world.articles, 'create', {}, { initial, ...options })) }
}

it('starts as the zero value under `initial`, sends every field and returns to the start', async () => {
  const { values, dirty, errors, submit, answer, articles } = await create()
  expect([values, dirty.value]).toEqual([start, false])
  values.title = 'New'
  values.tags.push('vue')
  const { body, result } = await answer(submit(), article(7))
  expect([body, result]).toEqual([{ ...start, title: 'New', tags: ['vue'] }, { list: article(7) }])
  expect([values, dirty.value, errors.value]).toEqual([start, false, {}])
  expect(articles.view.list.value).toEqual([article(7)])
})

it('makes no second create, and keeps what is typed meanwhile', async () => {
  const { values, changes, submit, answer, sent } = await create()
  Object.assign(values, { title: 'First', body: 'Text' })
  const first = submit()
  values.title = 'Second'
  const { result } = await answer(Promise.all([first, submit()]), article(7))
  expect(result).toEqual([{ list: article(7) }, { list: article(7) }])
  expect([changes.value, sent()]).toEqual([{ title: 'Second' }, ['POST /articles']])
})

it('makes no second create after a reset either', async () => {
  const { values, submit, reset, answer, sent } = await create()
  values.title = 'First'
  const first = submit()
  reset()
  values.title = 'First'
  await answer(Promise.all([first, submit()]), article(7))
  expect([values.title, sent().length]).toEqual(['First', 1])
})

it('keeps the values of an optimistic create that is refused', async () => {
  const { values, submit, answer, articles } = await create({ optimistic: true })
  values.title = 'New'
  const saved = submit()
  expect(articles.view.list.value).toMatchObject([{ title: 'New' }])
  await answer(saved, {}, 500)
  expect([values.title, articles.view.list.value]).toEqual(['New', []])
})

it('follows a reactive `initial` in untouched fields, and reads a getter anew for each row', async () => {
  const body = ref('A')
  let count = 0
  const { values, conflicts, submit, answer } = await create({
    initial: () => ({ ...initial, title: body.value, body: body.value, stars: count }),
  })
  values.title = 'Mine'
  body.value = 'B'
  await nextTick()
  expect([values.title, values.body, conflicts.value]).toEqual(['Mine', 'B', {}])
  count = 1
  await answer(submit(), article(7))
  expect(values).toMatchObject({ title: 'B', stars: 1 })
})

it('takes a parent\'s field from its param, and keeps the text when that changes', async () => {
  const { articles, answer } = await setUp({
    url: '/blogs/:blogId/articles',
    shape: shape(f => ({ id: f.number(), blogId: f.number(), title: f.string(), mail: f.email().optional() })),
  })
  const blogId = ref('1')
  const { values, submit } = mount(() => useStoreForm(articles, 'create', { params: { blogId } }))
  values.title = 'New'
  blogId.value = '2'
  const { url, body } = await answer(submit(), {}, 500)
  expect([url, body]).toEqual(['/blogs/2/articles', { blogId: 2, title: 'New' }])
})

it('gives `v-model` the objects of the member that is chosen, and keeps the text of the one that is left', async () => {
  const common = { id: z.number(), fee: z.number().optional() }
  const { articles, answer } = await setUp({
    shape: z.discriminatedUnion('kind', [
      z.object({ ...common, kind: z.literal('cash'), till: z.string() }),
      z.object({ ...common, kind: z.literal('card'), card: z.object({ holder: z.string() }) }),
    ]),
  })
  const { values, changes, submit } = mount(() => useStoreForm(articles, 'create', {}, { initial: { fee: undefined } }))
  values.till = 'Front'
  values.kind = 'card'
  values.card.holder = 'Ann'
  expect((await answer(submit(), {}, 500)).body).toEqual({ kind: 'card', card: { holder: 'Ann' } })
  values.kind = 'cash'
  expect(changes.value).toEqual({ till: 'Front' })
  values.kind = 'card'
  await answer(submit(), { id: 1, kind: 'card', card: { holder: 'Ann' } })
  expect(values).toEqual({ kind: 'cash', till: '' })
})
