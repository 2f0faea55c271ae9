import { jsonApi, laravel } from 'nuxt-shapestore/backends'
import { createResource, persist, relation, useStoreForm, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, vi } from 'vitest'
import { z } from 'zod'
import { serve } from '../../support/server'
import { settle, slowStorage } from '../../support/tabs'
import { connect } from '../live/connect'
import { errorOf, mount } from '../truth/tasks'

const settingsShape = z.object({ theme: z.string(), size: z.number() })
const light = { theme: 'light', size: 1 }
const define = options => createResource({ name: 'settings', shape: settingsShape, single: true, ...options })

/** Each call waits until the test answers it. */
async function overHttp(options?) {
  const { url, next } = await serve()
  return { settings: define({ url: `${url}/settings`, ...options }), next }
}

function overFunctions(options?) {
  const calls = []
  const wait = ({ body }) => new Promise((resolve, reject) => {
    calls.push({ body, reply: (value, status) => status ? reject({ status }) : resolve(value) })
  })
  const next = () => vi.waitUntil(() => calls.shift(), { interval: 1 })
  return { settings: define({ source: { get: wait, update: wait }, ...options }), next }
}

describe.each([['a URL', overHttp], ['functions', overFunctions]])('a singleton over %s', (_, start) => {
  async function opened(options?) {
    const { settings, next } = await start(options)
    const query = mount(() => useStoreQuery(settings, 'get'))
    const answer = async (...reply) => (await next()).reply(...reply)
    await answer(light)
    await expect.poll(() => query.data.value).toBeDefined()
    return { settings, next, answer, query, shown: () => query.data.value.current }
  }

  it('has one model, one view and two actions', async () => {
    const { settings, query } = await opened()
    expect([settings.model, settings.view, settings.action].map(Object.keys))
      .toEqual([['current'], ['current'], ['get', 'update']])
    expect([settings.view.current.value, query.preview.value]).toEqual([light, undefined])
  })

  it('shows queued writes at once, and takes back only the refused one', async () => {
    const { settings, answer, shown } = await opened()
    const refused = errorOf(settings.action.update({ body: { theme: 'dark' } }))
    const accepted = settings.action.update({ body: { size: 2 } })
    expect(shown()).toEqual({ theme: 'dark', size: 2 })
    await answer({}, 422)
    await refused
    expect(shown()).toEqual({ theme: 'light', size: 2 })
    await answer({ theme: 'light', size: 3 })
    expect([await accepted, shown()]).toEqual([{ current: { theme: 'light', size: 3 } }, { theme: 'light', size: 3 }])
  })

  it('keeps a write that has an empty reply, and asks again', async () => {
    const { settings, answer, shown } = await opened()
    await Promise.all([settings.action.update({ body: { size: 2 } }), answer()])
    expect(shown()).toEqual({ theme: 'light', size: 2 })
    await answer({ theme: 'big', size: 2 })
    await expect.poll(shown).toEqual({ theme: 'big', size: 2 })
  })

  it('lets no older read undo a write', async () => {
    const { settings, next, answer, query, shown } = await opened()
    const refreshed = query.refresh()
    const read = await next()
    await Promise.all([settings.action.update({ body: { size: 2 } }), answer({ ...light, size: 2 })])
    read.reply(light)
    await refreshed
    expect(shown()).toEqual({ ...light, size: 2 })
  })

  it('is filled by a write\'s whole reply', async () => {
    const { settings, next } = await start()
    await Promise.all([settings.action.update({ body: { size: 1 } }), next().then(call => call.reply(light))])
    expect(settings.view.current.value).toEqual(light)
  })

  it('fills a form, which sends what has changed', async () => {
    const { settings, next } = await start()
    const form = mount(() => useStoreForm(settings, 'update'))
    await next().then(call => call.reply(light))
    await expect.poll(() => form.values).toEqual(light)
    form.values.size = 2
    const saved = form.submit()
    const call = await next()
    call.reply({ theme: 'big', size: 2 })
    await saved
    expect([call.body, form.values, form.dirty.value]).toEqual([{ size: 2 }, { theme: 'big', size: 2 }, false])
  })

  it('takes pushes, bare or in its envelope', async () => {
    const { settings, shown } = await opened({ unwrap: 'data' })
    const live = connect(settings)
    live.upsert({ size: 5 })
    live.upsert({ data: { theme: 'dark' } })
    await expect.poll(shown).toEqual({ theme: 'dark', size: 5 })
  })

  it('is persisted with its writes', async () => {
    const storage = slowStorage()
    const { settings, answer } = await opened({ extensions: [persist({ storage })] })
    await Promise.all([settings.action.update({ body: { theme: 'dark' } }), answer({ theme: 'dark' })])
    await expect.poll(() => [...storage.items.values()].join()).toContain('dark')
    const copy = slowStorage(new Map(storage.items))
    createTestApp()
    const reloaded = define({ url: '/settings', extensions: [persist({ storage: copy })] })
    await expect.poll(() => reloaded.view.current.value).toEqual({ theme: 'dark', size: 1 })
  })
})

describe('a singleton', () => {
  it('under a parent is one row for each', async () => {
    const app = createTestApp()
    app.reply('GET /teams/:team/settings', light)
    app.reply('PATCH /teams/:team/settings', ({ body }) => ({ ...light, ...body }))
    const settings = define({ url: '/teams/:team/settings' })
    const queries = ['a', 'b'].map(team => mount(() => useStoreQuery(settings, 'get', { params: { team } })))
    const sizes = () => [...queries.map(({ data }) => data.value?.current.size), settings.view.current.value.size]
    await expect.poll(sizes).toEqual([1, 1, 1])

    const written = ['a', 'c'].map(team => settings.action.update({ params: { team }, body: { size: 2 } }))
    expect(sizes()).toEqual([2, 1, 1])
    await Promise.all(written)
    connect(settings, { params: { team: 'c' } }).upsert({ theme: 'dark', size: 9 })
    await settle()
    expect(sizes()).toEqual([2, 1, 1])
  })

  it('has further actions, whose reply may be about something else', async () => {
    const app = createTestApp()
    const ada = { id: 7, name: 'Ada', stars: 0 }
    app.reply('GET /me', { data: ada })
    app.reply('POST /me/star')
    app.reply('POST /me/tokens', { data: { id: 1, name: 'Laptop' } })
    app.reply('DELETE /me')
    const { action, view } = define({
      ...laravel,
      url: '/me',
      shape: z.object({ id: z.number(), name: z.string(), stars: z.number() }),
      action: ({ row }) => ({
        star: row.post('star', { optimistic: ({ stars }) => ({ stars: stars + 1 }) }),
        addToken: row.post('tokens'),
        leave: row.delete(),
      }),
    })
    await action.get()
    await Promise.all([action.star(), action.addToken({ body: { name: 'Laptop' } })])
    expect(view.current.value).toEqual({ ...ada, stars: 1 })
    await action.leave()
    expect(view.current.value).toEqual({ id: 0, name: '', stars: 0 })
  })

  it('names its row in a JSON:API document', async () => {
    const app = createTestApp()
    app.reply('GET /me', { data: { type: 'users', id: '7', attributes: { name: 'Ada' } } })
    app.reply('PATCH /me')
    const shape = z.object({ id: z.string(), name: z.string() })
    const { action } = define({ ...jsonApi, name: 'users', url: '/me', shape })
    await action.get()
    await action.update({ body: { name: 'Eve' } })
    expect(app.requests[1].body).toEqual({ data: { type: 'users', id: '7', attributes: { name: 'Eve' } } })
  })

  it('follows the rows that it embeds', async () => {
    const teamShape = z.object({ id: z.number(), name: z.string() })
    const teams = createResource({ name: 'teams', shape: teamShape, source: { update: () => {} } })
    const me = define({
      shape: z.object({ team: teamShape }),
      source: { get: () => ({ team: { id: 3, name: 'Red' } }) },
      relations: { team: relation(teams) },
    })
    await me.action.get()
    await teams.action.update({ params: { id: 3 }, body: { name: 'Blue' } })
    expect(me.view.current.value).toEqual({ team: { id: 3, name: 'Blue' } })
  })
})
