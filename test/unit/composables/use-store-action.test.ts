// @vitest-environment happy-dom
import { ActionApiError, ActionConcurrentError, ActionHandlerError, resetStores, useIsolatedActionError, useIsolatedActionStatus, useStoreAction } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { h, nextTick, reactive, ref } from 'vue'
import { defineNotes, note } from '../store/notes'
import { mountWith } from './mount'

const notes = defineNotes()
const use = (key, options) => mountWith(() => useStoreAction(notes, key, options))
const [found, missing] = [{ params: { id: 1 } }, { params: { id: 2 } }]
const failing = { get: missing, create: {}, run: { payload: () => JSON.parse('{') } }

function startApp(options) {
  const app = createTestApp(options)
  app.reply('GET /notes/1', note(1))
  app.reply('GET /notes/2', { message: 'No such note' }, { status: 404 })
  app.reply('POST /notes', { message: 'Full' }, { status: 507 })
  return app
}

let app
beforeEach(() => void (app = startApp()))

it('renders the status of a call, and its error until reset()', async () => {
  const { execute, reset, wrapper } = mountWith(
    () => useStoreAction(notes, 'get'),
    ({ status, loading, error }) => `${status.value} ${loading.value} ${error.value?.status}`,
  )
  expect(wrapper.text()).toBe('idle false undefined')
  const gate = Promise.withResolvers()
  app.reply('GET /notes/1', () => gate.promise)
  const call = execute(found)
  await nextTick()
  expect(wrapper.text()).toBe('pending true undefined')
  gate.resolve(note(1))
  expect(await call).toEqual({ draft: note(1) })
  expect(wrapper.text()).toBe('success false undefined')
  await execute(missing)
  expect(wrapper.text()).toBe('error false 404')
  reset()
  await nextTick()
  expect(wrapper.text()).toBe('idle false undefined')
})

it('works as an event listener', async () => {
  app.reply('POST /notes', note(1))
  const { wrapper } = mountWith(() => useStoreAction(notes, 'create'), ({ execute }) => h('button', { onClick: execute }))
  await wrapper.get('button').trigger('click')
  await vi.waitFor(() => expect(notes.view.list.value).toEqual([note(1)]))
})

it('lets a call land after its component has gone', async () => {
  const { execute, unmount } = use('get')
  const call = execute(found)
  unmount()
  await call
  expect([notes.view.draft.value, use('get').status.value]).toEqual([note(1), 'success'])
})

it('stays with its own app', async () => {
  const { execute } = use('get')
  const next = startApp()
  await execute(found)
  expect([next.requests.length, notes.view.draft.value.id]).toEqual([0, 0])
})

describe('a failure', () => {
  it.each([
    ['get', undefined, undefined, false],
    ['create', undefined, undefined, true],
    ['run', undefined, undefined, true],
    ['get', true, undefined, true],
    ['create', false, undefined, false],
    ['run', false, undefined, false],
    ['get', undefined, true, true],
    ['create', undefined, false, false],
    ['get', false, true, false],
  ])('of %s, with throws %s and the module option %s, rejects: %s', async (key, throws, option, rejects) => {
    startApp({ action: { throws: option } })
    const { execute, error } = use(key, { throws })
    const [outcome] = await Promise.allSettled([execute(failing[key])])
    expect(error.value).toBeInstanceOf(key === 'run' ? ActionHandlerError : ActionApiError)
    expect(outcome).toEqual(rejects ? { status: 'rejected', reason: error.value } : { status: 'fulfilled', value: undefined })
  })

  it('to prepare a read is left in error too', async () => {
    const { execute, error } = use('get')
    expect(await execute()).toBeUndefined()
    expect(error.value).toMatchObject({ kind: 'request' })
  })

  it('follows the method that a call really has', async () => {
    const method = ref('GET')
    const store = defineNotes({ name: 'dynamic', action: ({ api }) => ({ send: api({ method, url: '/notes/2' }) }) })
    const { execute } = mountWith(() => useStoreAction(store, 'send'))
    expect(await execute()).toBeUndefined()
    method.value = 'DELETE'
    await expect(execute()).rejects.toThrow(ActionApiError)
  })

  it('rejects a blocked read, unless throws is off', async () => {
    const blocking = { ...found, concurrent: 'block' }
    const running = notes.action.get(blocking)
    const [blocked, quiet] = [use('get').execute(blocking), use('get', { throws: false }).execute(blocking)]
    await expect(blocked).rejects.toThrow(ActionConcurrentError)
    expect([await quiet, await running]).toEqual([undefined, { draft: note(1) }])
  })
})

describe('isolated', () => {
  it('has a status and an error of its own, where others share the action\'s', async () => {
    const [first, second, shared] = [use('get', { isolated: true }), use('get', { isolated: true }), use('get')]
    const calls = [first.execute(found), second.execute(missing)]
    expect([first, second, shared].map(({ loading }) => loading.value)).toEqual([true, true, false])
    await Promise.all(calls)
    expect([first, second, shared].map(({ status, error }) => [status.value, error.value?.status])).toEqual([['success', undefined], ['error', 404], ['idle', undefined]])
    await notes.action.get(found)
    second.reset()
    expect([first, second, shared].map(({ status }) => status.value)).toEqual(['success', 'idle', 'success'])
  })

  it('shows params and query as they were sent, until reset()', async () => {
    const { execute, params, query, reset } = use('get', { isolated: true })
    const given = { params: { id: ref(1) }, query: { page: 1 } }
    await execute(given)
    given.params.id.value = given.query.page = 2
    expect([params.value, query.value]).toEqual([{ id: 1 }, { page: 1 }])
    await execute(given)
    expect([params.value, query.value]).toEqual([{ id: 2 }, { page: 2 }])
    await execute(found)
    expect(query.value).toBeUndefined()
    reset()
    expect(params.value).toBeUndefined()
  })

  it.each([['plain', value => value], ['reactive', reactive], ['ref', ref]])('keeps a copy of a %s query, at any depth', async (_, wrap) => {
    const { execute, query } = use('get', { isolated: true })
    const filter = () => ({ tags: ['a'], range: { from: new Date(0) }, ids: new Set([1]) })
    const given = filter()
    const call = execute({ ...found, query: wrap(given) })
    given.tags.push('b')
    given.range.from.setTime(1)
    given.ids.clear()
    await call
    expect(query.value).toEqual(filter())
  })

  it('keeps the payload of the running call when another is blocked', async () => {
    const { execute, payload, status } = use('run', { isolated: true })
    const gate = Promise.withResolvers()
    const wait = () => gate.promise
    const running = execute({ payload: wait })
    await expect(execute({ payload: () => {} })).rejects.toThrow(ActionConcurrentError)
    expect([payload.value, status.value]).toEqual([wait, 'pending'])
    gate.resolve()
    await running
  })

  it('is cleared by resetStores()', async () => {
    const { execute, params, status, error } = use('get', { isolated: true })
    await execute(missing)
    resetStores()
    expect([params.value, status.value, error.value]).toEqual([undefined, 'idle', null])
  })
})

it('writes to refs that a call binds, and not to its own', async () => {
  const { execute, status, bind } = mountWith(() => ({ ...useStoreAction(notes, 'get'), bind: { status: useIsolatedActionStatus(), error: useIsolatedActionError() } }))
  expect([bind.status.value, bind.error.value]).toEqual(['idle', null])
  await execute({ ...missing, bind })
  expect([bind.status.value, bind.error.value.status, status.value]).toEqual(['error', 404, 'idle'])
})
