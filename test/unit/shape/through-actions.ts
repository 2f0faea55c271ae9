import { createStore } from 'nuxt-shapestore/runtime'
import { serve } from '../../support/server'

let stores = 0

/** Takes a shape's values through a store's actions and a loopback server. */
export async function connect() {
  let next
  const server = await serve(({ text }) => new Response(next ?? text, { headers: { 'content-type': 'application/json' } }))

  return (schema, request = {}) => {
    const store = createStore({
      name: `rows${stores++}`,
      model: ({ one }) => ({ row: one(schema) }),
      view: ({ from }) => ({ row: from('row') }),
      action: ({ api }) => ({
        get: api.get({ url: server.url, ...request }, { model: 'row', mode: 'set' }),
        put: api.put({ url: server.url, ...request }, { model: 'row', mode: 'set' }),
        patch: api.patch({ url: server.url, ...request }, { model: 'row', mode: 'patch', options: { deep: true } }),
      }),
    })

    /** The row that a reply, given as a value or as JSON text, leaves in the store. */
    async function receive(reply) {
      next = typeof reply === 'string' ? reply : JSON.stringify(reply)
      await store.action.get()
      return store.view.row.value
    }

    /** The JSON that a body is sent as, and the row that its echo leaves in the store. */
    async function echo(body, action = 'put') {
      next = undefined
      await store.action[action]({ body })
      return { sent: server.requests.at(-1).body, stored: store.view.row.value }
    }

    return { store, receive, echo }
  }
}
