import { mountSuspended } from '@nuxt/test-utils/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it } from 'vitest'
import BookList from '~/components/BookList.vue'
import { bookStore } from '~/stores/books'

it('renders a scripted reply, with the endpoint and the headers that the app sets', async () => {
  const app = createTestApp()
  app.reply('GET /books', [{ id: 7, title: 'Ulysses' }])
  const wrapper = await mountSuspended(BookList)
  expect(wrapper.get('#titles').text()).toBe('Ulysses')
  expect(app.requests).toMatchObject([{ url: '/api/books', headers: { 'x-client': 'library' } }])

  await wrapper.get('button').trigger('click')
  expect(wrapper.get('#titles').text()).toBe('Ulysses, Emma')
})

it('starts the next test afresh, and renders a failure', async () => {
  createTestApp().reply('GET /books', { message: 'Closed today' }, { status: 503 })
  const wrapper = await mountSuspended(BookList)
  expect(wrapper.get('#titles').text()).toContain('Closed today')
  expect(bookStore.view.titles.value).toBe('')
})

it('renders seeded rows', async () => {
  const app = createTestApp()
  app.reply('GET /books', [])
  const wrapper = await mountSuspended(BookList)
  app.seed(bookStore, { list: [{ id: 1, title: 'Dune' }] })
  await nextTick()
  expect(wrapper.get('#titles').text()).toBe('Dune')
})

it('gives the stores back to the Nuxt app when it ends', () => {
  createTestApp().dispose()
  bookStore.model.list.set([{ id: 1, title: 'Dune' }])
  const app = createTestApp()
  expect(bookStore.view.titles.value).toBe('')
  app.dispose()
  expect(bookStore.view.titles.value).toBe('Dune')
})
