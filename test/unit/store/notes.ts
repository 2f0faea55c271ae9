import { createStore, shape } from 'nuxt-shapestore/runtime'

export const noteShape = shape(f => ({ id: f.number(), text: f.string() }))

export const note = (id, text = `note ${id}`) => ({ id, text })

/** A small store, with any of its options replaced. The action `run` calls its payload with the handler's context. */
export const defineNotes = (config = {}) => createStore({
  name: 'notes',
  model: ({ one, many }) => ({ draft: one(noteShape), list: many(noteShape) }),
  view: ({ from, lookup, select }) => ({ draft: from('draft'), list: from('list'), byId: lookup('list'), sorted: select('list', { orderBy: 'text' }) }),
  action: ({ api, handler }) => ({
    get: api.get({ url: '/notes/:id', retry: 0 }, { model: 'draft', mode: 'set' }),
    create: api.post({ url: '/notes' }, { model: 'list', mode: 'add' }),
    run: handler(context => context.payload(context)),
  }),
  compose: ({ model }) => ({ add: id => model.list.add(note(id)), run: work => work() }),
  ...config,
})
