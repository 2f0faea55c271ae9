import { invalidateTags, resetStores, shape, useStoreForm, useStoreLive, useStoreQuery } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { nextTick, ref } from 'vue'
import { article, mount, setUp } from './articles'

async function edit(resource?, options?) {
  const world = await setUp(resource)
  const id = ref(1)
  const form = await world.open(() => useStoreForm(world.articles, 'update', { params: { id } }, options), article(1))
  return { ...world, ...form, id }
}

describe('the start', () => {
  it('is the row, which is fetched and stays frozen in the store', async () => {
    const { values, dirty, articles, sent } = await edit()
    expect(values).toEqual(article(1))
    expect(dirty.value).toBe(false)
    values.author.city = 'Bergen'
    values.tags.push('nuxt')
    expect(articles.view.current.value).toEqual(article(1))
    expect(sent()).toEqual(['GET /articles/1'])
  })

  it('takes no request if a list holds the row, and leaves `current` alone', async () => {
    const { articles, answer, sent } = await setUp()
    await answer(articles.action.list(), [article(1), article(2)])
    const { values, loading } = mount(() => useStoreForm(articles, 'update', { params: { id: '2' } }))
    expect([values, loading.value]).toEqual([article(2), false])
    expect(articles.view.current.value.id).toBe(0)
    expect(sent()).toEqual(['GET /articles'])
  })

  it('does not take `current` from a query', async () => {
    const { articles, open } = await setUp()
    await open(() => useStoreQuery(articles, 'get', { params: { id: 1 } }), article(1))
    const { values } = await open(() => useStoreForm(articles, 'update', { params: { id: 2 } }), article(2))
    expect([values.id, articles.view.current.value.id]).toEqual([2, 1])
  })

  it('keeps what is typed before the row has come, with no conflict', async () => {
    const { articles, answer } = await setUp()
    const { values, loading, conflicts, ready } = mount(() => useStoreForm(articles, 'update', { params: { id: 1 } }))
    expect([loading.value, values.author.name]).toEqual([true, ''])
    values.title = 'Early'
    await answer(ready, article(1))
    expect([values, conflicts.value, loading.value]).toEqual([article(1, { title: 'Early' }), {}, false])
  })

  it('never saves zero values over a row that could not be read', async () => {
    const { articles, answer, api, sent } = await setUp({ updateMethod: 'PUT' })
    const { values, error, submit, ready } = mount(() => useStoreForm(articles, 'update', { params: { id: 1 } }))
    await answer(ready, {}, 500)
    expect(error.value.status).toBe(500)
    values.title = 'Mine'
    expect((await answer(submit(), {}, 500)).result).toBeUndefined()
    expect(sent()).toEqual(['GET /articles/1', 'GET /articles/1'])

    const saved = submit()
    await (await api.next()).reply(article(1))
    expect((await answer(saved, article(1, { title: 'Mine' }))).body).toEqual(article(1, { title: 'Mine' }))
    expect(error.value).toBeNull()
  })

  it('is made again when the call names another row', async () => {
    const { values, dirty, errors, submit, id, api } = await edit()
    values.title = ''
    await submit()
    id.value = 2
    await nextTick()
    expect([values.body, errors.value, dirty.value]).toEqual(['', {}, false])
    await (await api.next()).reply(article(2))
    await expect.poll(() => values).toEqual(article(2))
  })

  it('keeps nothing of the last visitor', async () => {
    const { values, sent } = await edit()
    values.title = 'Secret'
    resetStores()
    expect(values).toMatchObject({ title: '', body: '' })
    await nextTick()
    expect([values.body, sent().length]).toEqual(['', 1])
  })
})

describe('changes', () => {
  it('are the fields that differ, and typing the old value back is none', async () => {
    const { values, changes, dirty, reset } = await edit()
    values.title = 'New'
    values.author.city = 'Bergen'
    values.tags.push('nuxt')
    expect(changes.value).toEqual({ title: 'New', author: { name: 'Ann', city: 'Bergen' }, tags: ['vue', 'nuxt'] })
    values.title = 'Article 1'
    values.tags.pop()
    expect([Object.keys(changes.value), dirty.value]).toEqual([['author'], true])
    reset()
    expect([values, dirty.value]).toEqual([article(1), false])
  })

  it('are all that a PATCH sends, and the saved row comes back', async () => {
    const { values, dirty, saving, submit, answer } = await edit()
    values.title = ' New '
    const saved = submit(new Event('submit'))
    expect(saving.value).toBe(true)
    const { body, result } = await answer(saved, article(1, { title: 'New', stars: 4 }))
    expect([body, result.list.title]).toEqual([{ title: ' New ' }, 'New'])
    expect([values, dirty.value, saving.value]).toEqual([article(1, { title: 'New', stars: 4 }), false, false])
  })

  it('make no request if there are none, and that is no failure', async () => {
    const { submit, sent } = await edit()
    expect(await submit()).toEqual({ list: article(1) })
    expect(sent()).toHaveLength(1)
  })
})

describe('the live row', () => {
  it('reaches untouched fields, and is a conflict in edited ones', async () => {
    const { values, conflicts, changes, refetch } = await edit()
    values.title = 'Mine'
    values.stars = 5
    await refetch(article(1, { title: 'Theirs', body: 'More' }))
    expect(values).toEqual(article(1, { title: 'Mine', body: 'More', stars: 5 }))
    expect(conflicts.value).toEqual({ title: 'Theirs' })

    values.title = 'Article 1'
    await refetch(article(1, { title: 'Theirs again' }))
    expect([values.title, conflicts.value]).toEqual(['Article 1', { title: 'Theirs again' }])
    values.title = conflicts.value.title
    expect([conflicts.value, changes.value]).toEqual([{}, { stars: 5 }])
    values.title = 'Mine again'
    expect(conflicts.value).toEqual({})
  })

  it('takes pushes, which leave what was typed', async () => {
    const { values, conflicts, articles } = await edit()
    const source = Promise.withResolvers()
    mount(async () => useStoreLive(articles, source.resolve))
    const { upsert, remove } = await source.promise
    values.title = 'Mine'
    upsert({ id: 1, title: 'Theirs', body: 'More' })
    await expect.poll(() => conflicts.value).toEqual({ title: 'Theirs' })
    remove(1)
    await expect.poll(() => articles.view.current.value.id).toBe(0)
    expect(values).toEqual(article(1, { title: 'Mine', body: 'More' }))
  })

  it('is followed through an invalidation', async () => {
    const { values, api } = await edit()
    invalidateTags('articles')
    await (await api.next()).reply(article(1, { body: 'More' }))
    await expect.poll(() => values.body).toBe('More')
  })

  it('is followed when the list and `current` have moved on', async () => {
    const { articles, answer, refetch } = await setUp()
    await answer(articles.action.list(), [article(1)])
    const { values } = mount(() => useStoreForm(articles, 'update', { params: { id: 1 } }))
    await answer(articles.action.list({ query: { page: 2 } }), [article(2)])
    await refetch(article(2))
    await answer(articles.action.update({ params: { id: 1 }, body: { body: 'More' } }), article(1, { body: 'More' }))
    expect([values, articles.view.current.value.id]).toEqual([article(1, { body: 'More' }), 2])
  })

  it('does not take an edit along when a pending write of the same value is refused', async () => {
    const { values, articles, answer, conflicts } = await edit()
    values.title = 'Same'
    const write = articles.action.update({ params: { id: 1 }, body: { title: 'Same', body: 'Early' } }).catch(() => {})
    expect(values.body).toBe('Early')
    await answer(write, {}, 403)
    expect([values, conflicts.value]).toEqual([article(1, { title: 'Same' }), {}])
  })

  it('leaves the values when it is deleted, and a save then says so', async () => {
    const { values, articles, answer, submit, error } = await edit()
    await answer(articles.action.delete({ params: { id: 1 } }))
    expect(await submit()).toBeUndefined()
    expect(error.value.message).toBe('articles.update: the row has been deleted.')
    values.title = 'Mine'
    await answer(submit(), {}, 404)
    expect([values, error.value.status]).toEqual([article(1, { title: 'Mine' }), 404])
  })

  it('is the same row after a rename, whether or not the call follows', async () => {
    const { articles, open, answer } = await setUp({
      shape: shape(f => ({ slug: f.string().meta({ identifier: true }), title: f.string() })),
    })
    const slug = ref('old')
    const { values, submit, dirty } = await open(
      () => useStoreForm(articles, 'update', () => ({ params: { slug: slug.value } })), { slug: 'old', title: 'Old' })
    values.title = 'New'
    const saved = submit()
    values.title = 'Newer'
    await answer(saved, { slug: 'new', title: 'New' })
    expect(values).toEqual({ slug: 'new', title: 'Newer' })
    expect((await answer(submit(), { slug: 'newer', title: 'Newer' })).url).toBe('/articles/new')

    values.title = 'Newest'
    slug.value = 'newer'
    await nextTick()
    expect([values, dirty.value]).toEqual([{ slug: 'newer', title: 'Newest' }, true])
  })

  it('is that of its own scope', async () => {
    const { articles, answer, open } = await setUp({ url: '/blogs/:blog/articles' })
    await answer(articles.action.list({ params: { blog: 'a' } }), [article(1)])
    const { values } = await open(
      () => useStoreForm(articles, 'update', { params: { blog: 'b', id: 1 } }), article(1, { title: 'Of B' }))
    expect(values.title).toBe('Of B')
  })
})

describe('a slow save', () => {
  it.for(['Newer', 'Article 1'])('keeps %j, typed meanwhile, as a change', async (typed) => {
    const { values, changes, conflicts, submit, answer } = await edit()
    values.title = 'New'
    const saved = submit()
    values.title = typed
    values.body = 'More'
    await answer(saved, article(1, { title: 'New' }))
    expect([changes.value, conflicts.value]).toEqual([{ title: typed, body: 'More' }, {}])
  })

  it('is followed by one more if it is submitted again with more to save', async () => {
    const { values, submit, answer, sent, dirty } = await edit()
    values.title = 'A'
    const first = [submit(), submit()]
    values.title = 'AB'
    const second = [submit(), submit()]
    await answer(Promise.all(first), article(1, { title: 'A' }))
    expect((await answer(Promise.all(second), article(1, { title: 'AB' }))).body).toEqual({ title: 'AB' })
    expect([sent().length, dirty.value]).toEqual([3, false])
  })

  it('does not show in the store', async () => {
    const { values, submit, articles, answer } = await edit()
    values.title = 'New'
    const saved = submit()
    expect([articles.view.current.value.title, articles.action.update.loading.value]).toEqual(['Article 1', false])
    await answer(saved, article(1, { title: 'New' }))
    expect(articles.view.current.value.title).toBe('New')
  })

  it('shows with `optimistic`, and its refusal leaves the text', async () => {
    const { values, submit, articles, answer, changes, conflicts, error } = await edit({}, { optimistic: true })
    values.title = 'New'
    const saved = submit()
    expect(articles.view.current.value.title).toBe('New')
    await answer(saved, {}, 500)
    expect(articles.view.current.value.title).toBe('Article 1')
    expect([changes.value, conflicts.value, error.value.status]).toEqual([{ title: 'New' }, {}, 500])
  })

  it('leaves the next row alone, and its failure is still told', async () => {
    const { articles, answer } = await setUp()
    await answer(articles.action.list(), [article(1), article(2)])
    const id = ref(1)
    const { values, submit, saving, error, errors } = mount(() => useStoreForm(articles, 'update', { params: { id } }))
    values.title = 'New'
    const saved = submit()
    id.value = 2
    await nextTick()
    expect(saving.value).toBe(false)
    await answer(saved, { errors: { title: ['Taken'] } }, 422)
    expect([values, errors.value, error.value.status]).toEqual([article(2), {}, 422])
  })
})
