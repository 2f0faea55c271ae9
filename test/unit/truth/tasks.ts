import { createResource, createStore, shape, useStoreInfiniteQuery, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { onTestFinished, vi } from 'vitest'
import { effectScope } from 'vue'
import { startBackend } from './backend'

export const taskShape = shape(f => ({ id: f.number(), title: f.string(), status: f.string() }))
export const slugShape = shape(f => ({ slug: f.string(), title: f.string(), status: f.string() }))

export const task = (id, more = {}) => ({ id, title: `Task ${id}`, status: id % 2 ? 'open' : 'done', ...more })
export const someTasks = (length = 6) => Array.from({ length }, (_, index) => task(index + 1))

export const resource = options => createResource({ name: 'tasks', url: '/tasks', shape: taskShape, ...options })

/** The same store as `resource`, spelled out. */
export function handWritten(options = {}) {
  const { name = 'tasks', url = '/tasks', shape = taskShape, identifier = 'id', optimistic = true, ...rest } = options
  const { scope = url.match(/(?<=:)\w+/g) ?? undefined, invalidates, model, action, ...request } = rest
  const rowUrl = `${url}/:${identifier}`
  const read = { ...request, tags: [name] }
  const write = { ...request, optimistic, invalidates, concurrent: 'allow' }
  return createStore({
    name,
    model: factory => ({
      list: factory.many(shape, { identifier, scope }),
      current: factory.one(shape, { shares: 'list' }),
      ...model?.(factory),
    }),
    view: ({ from, lookup }) => ({ list: from('list'), current: from('current'), byId: lookup('list') }),
    action: ({ api }) => ({
      list: api.get({ url, ...read }, { model: 'list', mode: 'set' }),
      get: api.get({ url: rowUrl, ...read }, { model: 'current', mode: 'set' }),
      create: api.post({ url, ...write }, { model: 'list', mode: 'add', options: { upsert: true } }),
      update: api.patch({ url: rowUrl, ...write }, { model: 'list', mode: 'patch' }),
      delete: api.delete({ url: rowUrl, ...write }, { model: 'list', mode: 'remove' }),
      ...action?.({ api }),
    }),
  })
}

export const STORES = [['a resource', resource], ['a hand-written store', handWritten]]

export const ids = ({ data }) => data.value?.list.map(row => row.id)
export const titles = ({ data }) => data.value?.list.map(row => row.title)

/** Resolves to the call's error, or to nothing if it succeeds. */
export const errorOf = call => call.then(() => undefined, error => error)

/** Runs composables as a component would. `stop` stands for unmounting. */
export function mount(setup) {
  const scope = effectScope()
  onTestFinished(() => scope.stop())
  const { then: _, ...result } = scope.run(setup)
  return { ...result, stop: () => scope.stop() }
}

const NEXT = {
  offset: (rows, _, pages) => rows.length === 3 && { query: { offset: pages * 3 } },
  cursor: rows => rows.length === 3 && { query: { after: rows.at(-1).id } },
}

/** Counts the exchanges that are under way, up to the last byte of their replies. */
function watchFetch() {
  const { fetch } = globalThis
  const running = new Set()
  vi.spyOn(globalThis, 'fetch').mockImplementation(async (url, init) => {
    running.add(init)
    try {
      const response = await fetch(url, init)
      await response.clone().arrayBuffer()
      return response
    }
    finally {
      running.delete(init)
    }
  })
  return running
}

/** A store in a fresh app, against a loopback server. The clock moves only in `pass` and `quiet`. */
export async function setUp(define, { tables = { '/tasks': someTasks() }, app, ...options } = {}) {
  const api = await startBackend(tables)
  const running = watchFetch()
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] })
  createTestApp({ network: true, action: { endpoint: api.url, retry: 0, ...app } })
  const tasks = define(options)

  /** Waits for every exchange that is not held, and for those that follow from it. */
  async function arrived() {
    for (let calm = 0; calm < 3; calm = running.size > api.held.size ? 0 : calm + 1) {
      await new Promise(resolve => setImmediate(resolve))
      vi.advanceTimersByTime(0)
    }
  }

  async function pass(milliseconds) {
    await arrived()
    vi.advanceTimersByTime(milliseconds)
    await arrived()
  }

  /** Waits until two seconds have gone by with no request. */
  async function quiet() {
    for (let round = 0; round < 10; round++) {
      const before = api.requests.length
      await pass(2000)
      if (api.requests.length === before) return
    }
    throw new Error('The requests do not end.')
  }

  /** Mounts a query and waits for its result. Its request is not among those that `takeReads` gives. */
  async function opened(setup) {
    const query = mount(setup)
    await arrived()
    api.takeReads()
    return query
  }

  const show = (action, call, options) => opened(() => useStoreQuery(tasks, action, call, options))
  return {
    api,
    tasks,
    arrived,
    pass,
    quiet,
    show,
    list: (query, options) => show('list', { query }, options),
    pages: (by, query) =>
      opened(() => useStoreInfiniteQuery(tasks, 'list', { query: { limit: 3, ...query } }, { next: NEXT[by] })),
    create: (body, call) => tasks.action.create({ body, ...call }),
    update: (id, body, call) => tasks.action.update({ params: { id }, body, ...call }),
    remove: (id, call) => tasks.action.delete({ params: { id }, ...call }),
  }
}
