import { createResource, createStore, persist, shape } from 'nuxt-shapestore/runtime'
import { sourceFor } from './source'

const SCOPES = { own: ['team'], global: ['team'], shared: [] }

export const collectionUrl = setting => setting.parents === 'none' ? '/tasks' : '/teams/:team/tasks'

function taskShape({ identifier }, more = () => ({})) {
  return shape(f => ({
    [identifier]: identifier === 'slug' ? f.string() : f.number(),
    serial: f.number(),
    version: f.number(),
    title: f.string(),
    status: f.string(),
    ...more(f),
  }))
}

const SHAPES = Object.fromEntries(['id', 'slug'].map(identifier => [identifier, {
  row: taskShape({ identifier }),
  detail: taskShape({ identifier }, f => ({ notes: f.string() })),
}]))

function resource(setting, common) {
  const { identifier, optimistic } = setting
  return createResource({
    ...common,
    ...setting.functions
      ? { source: sourceFor(setting), scope: SCOPES[setting.parents] }
      : { url: collectionUrl(setting) },
    shape: SHAPES[identifier].row,
    identifier,
    optimistic,
    ...setting.parents === 'shared' && { scope: [] },
    ...setting.detail && { detail: SHAPES[identifier].detail },
    ...setting.meta && { meta: (_, headers) => ({ total: Number(headers.get('x-total')) }) },
    ...setting.pushes && { version: 'version' },
  })
}

function handWritten(setting, common) {
  const { identifier, optimistic } = setting
  const { row } = SHAPES[identifier]
  const url = collectionUrl(setting)
  const rowUrl = `${url}/:${identifier}`
  const options = { identifier, scope: SCOPES[setting.parents], ...setting.pushes && { version: 'version' } }
  const write = { optimistic, concurrent: 'queue' }
  return createStore({
    ...common,
    model: ({ many, one }) => ({ list: many(row, options), current: one(row, { shares: 'list' }) }),
    view: ({ from }) => ({ list: from('list') }),
    action: ({ api }) => ({
      list: api.get({ url }, { model: 'list', mode: 'set' }),
      get: api.get({ url: rowUrl }, { model: 'current', mode: 'set' }),
      create: api.post({ url, ...write }, { model: 'list', mode: 'add', options: { upsert: true } }),
      update: api.patch({ url: rowUrl, ...write }, { model: 'list', mode: 'patch' }),
      delete: api.delete({ url: rowUrl, ...write }, { model: 'list', mode: 'remove' }),
    }),
  })
}

/** `stored` is the map that `persist()` keeps its items in. */
export function defineTasks(setting, stored) {
  const storage = {
    getItem: key => stored.get(key),
    setItem: (key, value) => stored.set(key, value),
    removeItem: key => stored.delete(key),
  }
  const common = { name: 'tasks', extensions: setting.persisted ? [persist({ storage, sync: setting.twoTabs })] : [] }
  return setting.handWritten ? handWritten(setting, common) : resource(setting, common)
}
