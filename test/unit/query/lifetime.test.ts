// @vitest-environment happy-dom
import { invalidateTags, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it, vi } from 'vitest'
import { h, KeepAlive, nextTick, ref } from 'vue'
import { mountWith } from '../composables/mount'
import { book, setUp, titles } from './books'

async function scripted() {
  const { books } = await setUp()
  const app = createTestApp()
  app.reply('GET /books', ({ query }) => [book(1, query.q)])
  return { books, requests: app.requests }
}

it('a query that is kept alive out of sight waits, and catches up when it is shown', async () => {
  const { books, requests } = await scripted()
  const [q, shown] = [ref('a'), ref(true)]
  const Page = {
    setup() {
      const { data } = useStoreQuery(books, 'list', { query: { q } })
      return () => String(titles(data.value?.list))
    },
  }
  const { wrapper } = mountWith(() => ({}), () => h(KeepAlive, [shown.value ? h(Page) : null]))
  await vi.waitFor(() => expect(wrapper.text()).toBe('a'))
  shown.value = false
  await nextTick()
  q.value = 'b'
  invalidateTags('books')
  await nextTick()
  expect(requests).toHaveLength(1)
  shown.value = true
  await vi.waitFor(() => expect(wrapper.text()).toBe('b'))
  expect(requests).toHaveLength(2)
})

it('a query fetches nothing once its component has ended', async () => {
  const { books, requests } = await scripted()
  const { refresh, unmount, data } = mountWith(() => useStoreQuery(books, 'list'))
  await vi.waitFor(() => expect(data.value).toBeDefined())
  unmount()
  await refresh()
  expect(requests).toHaveLength(1)
})
