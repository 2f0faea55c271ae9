import { createStore, shape, useStoreForm } from 'nuxt-shapestore/runtime'
import { expect, it } from 'vitest'
import { z } from 'zod'
import { article, articleShape, connect, mount } from './articles'

const articles = createStore({
  name: 'articles',
  model: ({ one, many }) => ({ all: many(articleShape), open: one(articleShape) }),
  action: ({ api, handler }) => ({
    load: api.get({ url: '/articles' }, { model: 'all', mode: 'set' }),
    show: api.get({ url: '/articles/:articleId' }, { model: 'open', mode: 'set' }),
    save: api.patch({ url: '/articles/:articleId' }, { model: 'all', mode: 'patch' }),
    replace: api.put({ url: '/articles/:articleId' }, { model: 'open', mode: 'set' }),
    add: api.post({ url: '/articles' }, { model: 'all', mode: 'add' }),
    drop: api.delete({ url: '/articles/:articleId' }, { model: 'all', mode: 'remove' }),
    report: api.post({ url: '/reports' }),
    greet: handler(({ payload }) => `Hello, ${payload.name}`),
  }),
})
const first = { params: { articleId: 1 } }

it('edits rows of a list, in two forms that save at once', async () => {
  const { answer, sent } = await connect()
  await answer(articles.action.load(), [article(1), article(2)])
  const [one, two] = [1, 2].map(articleId => mount(() => useStoreForm(articles, 'save', { params: { articleId } })))
  one.values.title = 'One'
  two.values.title = 'Two'
  const saves = [one.submit(), two.submit()]
  await answer(saves[0], {}, 500)
  await answer(saves[1], article(2, { title: 'Two' }))
  expect([one.error.value.status, two.error.value, two.dirty.value]).toEqual([500, null, false])
  expect(sent()).toEqual(['GET /articles', 'PATCH /articles/1', 'PATCH /articles/2'])
})

it('reads a row with the GET of its URL, and keeps a save that does not reach that model', async () => {
  const { open, answer, api } = await connect()
  const { values, submit, dirty } = await open(() => useStoreForm(articles, 'save', first), article(1))
  values.title = 'New'
  await answer(submit(), article(1, { title: 'New' }))
  expect([values.title, dirty.value]).toEqual(['New', false])
  await (await api.next()).reply(article(1, { title: 'New', body: 'More' }))
  await expect.poll(() => values).toEqual(article(1, { title: 'New', body: 'More' }))
})

it('edits a single model, also once that shows another row', async () => {
  const { open, answer } = await connect()
  const { values, submit, dirty } = await open(() => useStoreForm(articles, 'replace', first), article(1))
  await answer(articles.action.show({ params: { articleId: 2 } }), article(2))
  values.title = 'New'
  const { body } = await answer(submit(), article(1, { title: 'Newer' }))
  expect([body, values.title, dirty.value]).toEqual([article(1, { title: 'New' }), 'Newer', false])
})

it('edits settings that have no identifier', async () => {
  const { open, answer } = await connect()
  const store = createStore({
    name: 'settings',
    model: ({ one }) => ({ settings: one(shape(f => ({ theme: f.string(), size: f.number() }))) }),
    action: ({ api }) => ({
      load: api.get({ url: '/settings' }, { model: 'settings', mode: 'set' }),
      save: api.patch({ url: '/settings' }, { model: 'settings', mode: 'patch' }),
    }),
  })
  const { values, submit, dirty } = await open(() => useStoreForm(store, 'save'), { theme: 'dark', size: 1 })
  values.theme = 'light'
  store.model.settings.set({ theme: 'dark', size: 2 })
  expect((await answer(submit())).body).toEqual({ theme: 'light' })
  expect([values, dirty.value]).toEqual([{ theme: 'light', size: 2 }, false])
  expect(mount(() => useStoreForm(store, 'save')).values).toEqual(values)
})

it('sends a POST with no commit, a DELETE and a handler\'s payload', async () => {
  const { answer } = await connect()
  const schema = z.object({ name: z.string() })
  const report = mount(() => useStoreForm(articles, 'report', {}, { schema }))
  report.values.name = 'Ann'
  expect(await answer(report.submit(), { ok: true })).toMatchObject({ body: { name: 'Ann' }, result: { ok: true } })
  expect(report.values).toEqual({ name: '' })

  const drop = mount(() => useStoreForm(articles, 'drop', first))
  expect(await answer(drop.submit())).toMatchObject({ method: 'DELETE', text: '' })
  const greet = mount(() => useStoreForm(articles, 'greet', {}, { initial: { name: 'Bo' } }))
  expect(await greet.submit()).toBe('Hello, Bo')
})

it('refuses a read and an unknown action', () => {
  expect(() => useStoreForm(articles, 'load')).toThrow('articles.load is a GET action. A form needs one that writes.')
  expect(() => useStoreForm(articles, 'svae')).toThrow('Action "svae" not found')
})

it('never saves one row\'s text to another where the URL follows a view', async () => {
  const { sent } = await connect()
  const store = createStore({
    name: 'selected',
    model: ({ one }) => ({ open: one(articleShape) }),
    view: ({ from }) => ({ open: from('open') }),
    action: ({ api }) => ({
      save: api.patch({ url: view => `/articles/${view.open.value.id}` }, { model: 'open', mode: 'patch' }),
    }),
  })
  store.model.open.set(article(1))
  const { values, submit } = mount(() => useStoreForm(store, 'save'))
  values.title = 'Of the first'
  store.model.open.set(article(2))
  await submit()
  expect([values, sent()]).toEqual([article(2), []])
})

it('keeps two parents\' settings apart, also while the model shows the other\'s', async () => {
  const { open, answer } = await connect()
  const store = createStore({
    name: 'settings',
    model: ({ one }) => ({ settings: one(shape(f => ({ theme: f.string() }))) }),
    action: ({ api }) => ({
      load: api.get({ url: '/users/:user/settings' }, { model: 'settings', mode: 'set' }),
      save: api.patch({ url: '/users/:user/settings' }, { model: 'settings', mode: 'patch' }),
    }),
  })
  const ann = await open(() => useStoreForm(store, 'save', { params: { user: 'ann' } }), { theme: 'dark' })
  const bo = await open(() => useStoreForm(store, 'save', { params: { user: 'bo' } }), { theme: 'light' })
  ann.values.theme = 'blue'
  await answer(ann.submit())
  expect([ann.values.theme, ann.dirty.value, bo.values.theme]).toEqual(['blue', false, 'light'])
})
