import { shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { detailShape, failureOf, full, row, rowShape, setUp } from './articles'

const params = { id: 1 }
const NONE = { id: 0, title: '', likes: 0, body: '' }

/** Articles 1 and 2 are listed, and 1 is open. */
async function opened(options = {}) {
  const context = await setUp({ detail: detailShape, ...options })
  await context.list([row(1), row(2)])
  await context.get(1)
  return context
}

describe('reads of a resource with a detail', () => {
  it('keep the detail\'s fields, and carry the shared ones both ways', async () => {
    const { list, get, shown } = await opened()
    await list([row(1, { title: 'Listed' })])
    expect(shown().current).toEqual(full(1, { title: 'Listed' }))
    await get(1, full(1, { title: 'Opened' }))
    expect(shown().list).toEqual([row(1, { title: 'Opened' })])
  })

  it('never pass a listed row for a detail', async () => {
    const { articles, list, answered, shown } = await setUp({ detail: detailShape })
    await list([row(1)])
    await answered(articles.action.update({ params, body: { title: 'Edited' } }))
    articles.model.list.patch({ id: 1, likes: 2 })
    expect(shown()).toEqual({ list: [row(1, { title: 'Edited', likes: 2 })], current: NONE })
  })

  it('take the own fields of a slow detail, and the shared ones of a later list', async () => {
    const { api, articles, list, shown } = await opened()
    const slow = articles.action.get({ params })
    const request = await api.next()
    await list([row(1, { title: 'Newer' })])
    request.reply(full(1, { title: 'Older', body: 'Rewritten' }))
    await slow
    expect(shown()).toEqual({ list: [row(1, { title: 'Newer' })], current: full(1, { title: 'Newer', body: 'Rewritten' }) })
  })

  const base = { id: z.number(), title: z.string(), likes: z.number() }
  const author = z.object({ name: z.string() })
  const withExcerpt = shape({ ...base, body: z.string() })
  it.each([
    ['an excerpt', withExcerpt, shape.extend(withExcerpt, { body: z.string() }), { body: 'Once…' }, { body: 'Once upon' }],
    [
      'a thinner object',
      z.object({ id: z.number(), title: z.string().min(1), likes: z.int(), author }),
      z.object({ ...base, author: author.extend({ bio: z.string() }) }),
      { author: { name: 'Ann' } },
      { author: { name: 'Ann', bio: 'Writes' } },
    ],
    ['an identifier', shape({ ...base, author: z.number() }), shape({ ...base, author }), { author: 7 }, { author: { name: 'Ann' } }],
  ])('keep a field apart that lists have as %s', async (_, shape, detail, thin, whole) => {
    const { list, get, shown } = await setUp({ shape, detail })
    await list([row(1, thin)])
    await get(1, row(1, whole))
    expect(shown().list).toEqual([row(1, thin)])
    await list([row(1, { ...thin, title: 'Listed', likes: 3 })])
    expect(shown().current).toEqual(row(1, { ...whole, title: 'Listed', likes: 3 }))
  })

  it('keep the rows of two parents apart', async () => {
    const { articles, answered, shown } = await setUp({ detail: detailShape, url: '/blogs/:blog/articles' })
    await answered(articles.action.get({ params: { blog: 'a', id: 1 } }), full(1))
    await answered(articles.action.list({ params: { blog: 'b' } }), [row(1, { title: 'Of b' })])
    await answered(articles.action.update({ params: { blog: 'b', id: 1 }, body: { likes: 1 } }))
    articles.model.list.remove({ id: 1 })
    expect(shown().current).toEqual(full(1))
  })
})

describe('writes to a resource with a detail', () => {
  it('show in both at once, and are taken back from both', async () => {
    const { articles, answered, shown } = await opened()
    const update = failureOf(articles.action.update({ params, body: { title: 'Edited', body: 'New' } }))
    expect(shown()).toEqual({ list: [row(1, { title: 'Edited' }), row(2)], current: full(1, { title: 'Edited', body: 'New' }) })
    await answered(update, {}, 422)
    expect(shown()).toEqual({ list: [row(1), row(2)], current: full(1) })
  })

  it('put the reply into both, and leave another open row alone', async () => {
    const { articles, answered, shown } = await opened()
    const saved = full(1, { title: 'Saved', body: 'Saved' })
    expect(await answered(articles.action.update({ params, body: { title: 'x' } }), saved))
      .toEqual({ list: row(1, { title: 'Saved' }), current: saved })
    await answered(articles.action.update({ params: { id: 2 }, body: { likes: 1 } }), full(2, { likes: 1 }))
    await answered(articles.action.create({ body: { title: 'Title 3', body: 'Body 3' } }), full(3))
    await answered(articles.action.delete({ params: { id: 2 } }))
    expect(shown()).toEqual({ list: [row(1, { title: 'Saved' }), row(3)], current: saved })
  })

  it('work on a row that only the detail holds', async () => {
    const action = ({ row }) => ({ like: row.post('like', { optimistic: ({ likes }) => ({ likes: likes + 1 }) }) })
    const { articles, get, answered, shown } = await setUp({ detail: detailShape, action })
    await get(1, full(1, { likes: 4 }))
    const like = articles.action.like({ params: { id: '1' } })
    expect(shown().current.likes).toBe(5)
    await answered(like)
    await answered(articles.action.update({ params, body: { body: 'New' } }))
    expect(shown()).toEqual({ list: [], current: full(1, { likes: 5, body: 'New' }) })
    expect(await answered(articles.action.delete({ params }))).toEqual({ list: params, current: params })
    expect(shown().current).toEqual(NONE)
  })

  it('accept a reply whose field has the other shape\'s form', async () => {
    const { articles, list, get, answered, shown } = await setUp({
      shape: shape.extend(rowShape, { author: z.number() }),
      detail: shape.extend(rowShape, { author: z.object({ name: z.string() }) }),
    })
    await list([row(1, { author: 7 })])
    await get(1, row(1, { author: { name: 'Ann' } }))
    await answered(articles.action.update({ params, body: { author: 8 } }), row(1, { author: { name: 'Bo' } }))
    expect(shown()).toEqual({ list: [row(1, { author: 8 })], current: row(1, { author: { name: 'Bo' } }) })
  })

  it('read an open detail again after a thin reply, and not after a whole one', async () => {
    const { articles, show, answered, routes } = await setUp({ detail: detailShape })
    const { data, fetching } = await show('get', { params }, full(1))
    await answered(articles.action.update({ params, body: { likes: 1 } }), full(1, { likes: 1 }))
    expect(fetching.value).toBe(false)
    await answered(articles.action.update({ params, body: { likes: 2 } }), row(1, { likes: 2 }))
    expect(data.value.current).toEqual(full(1, { likes: 2 }))
    await answered(undefined, full(1, { likes: 2, body: 'Liked twice' }))
    await expect.poll(() => data.value.current.body).toBe('Liked twice')
    expect(routes()).toHaveLength(4)
  })

  it('send the detail\'s aliases, and name its fields in errors', async () => {
    const detail = shape.extend(rowShape, { bodyText: z.string().meta({ alias: 'text' }) })
    const { api, articles, answered } = await setUp({ detail })
    const error = await answered(failureOf(articles.action.create({ body: { bodyText: '' } })), { text: ['Blank.'] }, 400)
    expect([api.requests[0].body, error.fields]).toEqual([{ text: '' }, { bodyText: ['Blank.'] }])
  })
})

describe('other changes of a resource with a detail', () => {
  it('reach the other model when they are local', async () => {
    const { articles: { model }, shown } = await opened()
    model.list.patch({ id: 1, likes: 1 })
    model.current.patch({ title: 'Local' })
    model.list.patch({ title: 'Local', likes: 2 }, { by: 'title' })
    expect(shown()).toEqual({ list: [row(1, { title: 'Local', likes: 2 }), row(2)], current: full(1, { title: 'Local', likes: 2 }) })
    model.current.set(full(2, { likes: 9 }))
    model.list.set([...model.list].reverse())
    expect(shown().list[0]).toEqual(row(2, { likes: 9 }))
    model.list.remove({ likes: 9 })
    expect(shown().current).toEqual(NONE)
  })

  it('leave the other model alone when one is only emptied', async () => {
    const { articles: { model }, get, shown } = await opened()
    model.current.reset()
    expect(shown().list).toEqual([row(1), row(2)])
    await get(1)
    model.list.reset()
    expect(shown().current).toEqual(full(1))
  })

  it('come from a hand-written action, and are not undone by a slow detail', async () => {
    const action = ({ api }) => ({ pin: api.post({ url: '/pins/:id' }, { model: 'list', mode: 'patch' }) })
    const { api, articles, answered, shown } = await setUp({ detail: detailShape, action })
    const slow = articles.action.get({ params })
    const request = await api.next()
    await answered(articles.action.pin({ params }), { id: 1, title: 'Pinned' })
    request.reply(full(1))
    await slow
    expect(shown().current).toEqual(full(1, { title: 'Pinned' }))
  })
})
