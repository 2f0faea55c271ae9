import { useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { beforeEach, describe, expect, it } from 'vitest'
import { mount } from '../query/books'
import { failureOf } from './articles'
import { startConduit } from './conduit-server'
import { articles, comments } from './conduit-stores'

const params = { slug: 'post-5' }

async function show(store, action, call?) {
  const query = mount(() => useStoreQuery(store, action, call))
  await expect.poll(() => query.data.value).toBeDefined()
  return query
}

const pageOf = ({ data }) => [data.value.list.map(({ slug }) => slug), data.value.meta.total]

describe('the RealWorld API, with two resources', () => {
  let server, home, feed, open

  beforeEach(async () => {
    server = await startConduit()
    createTestApp({ network: true, action: { endpoint: server.url, retry: 0 } })
    open = await show(articles, 'get', { params })
    home = await show(articles, 'list', { query: { limit: 2 } })
    feed = await show(articles, 'feed')
  })

  it('shows a page, the feed and an article together', () => {
    expect(pageOf(home)).toEqual([['post-5', 'post-4'], 5])
    expect(pageOf(feed)).toEqual([['post-5', 'post-3', 'post-1'], 3])
    expect(open.data.value.current).toMatchObject({ body: 'Body 5', createdAt: new Date('2026-04-03T10:00:00Z') })
  })

  it('publishes an article, which joins the page and not the feed', async () => {
    const { list: created } = await articles.action.create({ body: { title: 'Hello you', description: '', body: 'Hi' } })
    expect([created.slug, server.articles[0].body]).toEqual(['hello-you', 'Hi'])
    await expect.poll(() => [home, feed].map(pageOf)).toEqual([[['hello-you', 'post-5'], 6], [['post-5', 'post-3', 'post-1'], 3]])
  })

  it('reports a refused article by field', async () => {
    const error = await failureOf(articles.action.create({ body: { title: 'Post 1', description: '', body: '' } }))
    expect([error.fields, pageOf(home)]).toEqual([{ title: ['must be unique'] }, [['post-5', 'post-4'], 5]])
  })

  it('follows a slug that an edit changes, with a favourite queued behind it', async () => {
    await Promise.all([articles.action.update({ params, body: { title: 'Better' } }), articles.action.favorite({ params })])
    await expect.poll(() => home.fetching.value || feed.fetching.value).toBe(false)
    expect([pageOf(home)[0], pageOf(feed)[0][0]]).toEqual([['better', 'post-4'], 'better'])
    expect(open.data.value.current).toMatchObject({ slug: 'better', body: 'Body 5', favorited: true, favoritesCount: 1 })
    expect(open.error.value).toBeNull()
  })

  it('favourites at once everywhere, and keeps the list of favourites true', async () => {
    const favourites = await show(articles, 'list', { query: { favorited: 'jake' } })
    const counts = () => [home.data.value.list[0], feed.data.value.list[0], open.data.value.current].map(row => row.favoritesCount)
    const favorite = articles.action.favorite({ params })
    expect(counts()).toEqual([1, 1, 1])
    await favorite
    await expect.poll(() => pageOf(favourites)).toEqual([['post-5'], 1])
    await articles.action.unfavorite({ params })
    await expect.poll(() => [pageOf(favourites), counts()]).toEqual([[[], 0], [0, 0, 0]])
  })

  it('deletes the open article', async () => {
    await articles.action.delete({ params })
    await expect.poll(() => pageOf(home)).toEqual([['post-4', 'post-3'], 4])
    expect([open.data.value, open.error.value]).toEqual([undefined, null])
  })

  it('keeps comments under their article', async () => {
    const threads = [await show(comments, 'list', { params }), await show(comments, 'list', { params: { slug: 'post-1' } })]
    const texts = () => threads.map(({ data }) => data.value.list.map(({ body }) => body))
    const { list: first } = await comments.action.create({ params, body: { body: 'First' } })
    await comments.action.create({ params, body: { body: 'Second' } })
    await comments.action.delete({ params: { ...params, id: first.id } })
    expect(texts()).toEqual([['Second'], []])
    await threads[0].refresh()
    expect(texts()).toEqual([['Second'], []])
  })
})
