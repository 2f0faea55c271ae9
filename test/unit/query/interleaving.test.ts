import * as fc from 'fast-check'
import { createResource, shape, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it } from 'vitest'
import { effectScope } from 'vue'

const tasks = createResource({
  name: 'tasks',
  url: '/tasks',
  shape: shape(f => ({ id: f.number(), name: f.string(), size: f.number(), owner: f.number() })),
  view: ({ group, select }) => ({ byOwner: group('list', 'owner'), bySize: select('list', { orderBy: 'size' }) }),
})

const settled = () => new Promise(resolve => setImmediate(resolve))

/** Rows are known by `name`, which is unique and never edited, since a created row has no identifier at first. */
function apply(rows, { type, name, fields }) {
  if (type === 'delete') return rows.filter(row => row.name !== name)
  if (type === 'update') return rows.map(row => row.name === name ? { ...row, ...fields } : row)
  return [...rows.filter(row => row.name !== name), { name, ...fields }]
}

/** A server that carries each request out, and answers it, when the test says so. */
function createServer(app) {
  const server = { rows: [1, 2, 3].map(id => ({ id, name: `seed ${id}`, size: id, owner: 0 })), open: [] }
  let lastId = 3

  function carryOut({ method, params, body }) {
    if (method === 'POST') return server.rows = [...server.rows, { ...body, id: ++lastId }], server.rows.at(-1)
    if (!params.id) return server.rows
    if (!server.rows.some(row => row.id === +params.id)) return new Response(null, { status: 404 })
    server.rows = server.rows.flatMap(row => row.id !== +params.id ? row : method === 'DELETE' ? [] : { ...row, ...body })
    return server.rows.find(row => row.id === +params.id)
  }

  for (const route of ['GET /tasks', 'POST /tasks', 'PATCH /tasks/:id', 'DELETE /tasks/:id']) {
    app.reply(route, request => new Promise((resolve) => {
      const exchange = {
        advance(fails) {
          const reply = fails ? new Response(null, { status: 500 }) : carryOut(request)
          if (request.method === 'GET') server.snapshots[request.headers['x-read']] = reply
          exchange.advance = () => resolve((server.open.splice(server.open.indexOf(exchange), 1), reply))
        },
      }
      server.open.push(exchange)
    }))
  }
  return Object.assign(server, { snapshots: {} })
}

/** What a client can know: the newest read, the writes confirmed since that was sent, and the pending ones. */
function createOracle(rows) {
  let time = 0
  let read = { sent: 0, rows }
  const [confirmed, pending] = [[], []]
  return {
    pending,
    rows: () => [...confirmed.filter(write => write.at > read.sent), ...pending].reduce(apply, read.rows),
    read(call) {
      const sent = ++time
      call(sent).then(snapshot => sent > read.sent && (read = { sent, rows: snapshot }), () => {})
    },
    write(write, call) {
      pending.push(write)
      call.then(() => confirmed.push({ ...write, at: ++time }), () => {}).then(() => pending.splice(pending.indexOf(write), 1))
    },
  }
}

const byName = rows => Object.fromEntries(rows.map(({ name, size, owner }) => [name, { size, owner }]))

const command = fc.oneof(
  fc.record({ type: fc.constantFrom('read', 'create', 'update', 'update', 'delete'), pick: fc.nat(20), size: fc.nat(9) }),
  { weight: 2, arbitrary: fc.record({ type: fc.constant('advance'), pick: fc.nat(20), fails: fc.nat(3).map(value => !value) }) },
)

async function play(commands) {
  const app = createTestApp()
  const server = createServer(app)
  const scope = effectScope()
  const query = scope.run(() => useStoreQuery(tasks, 'list', { headers: { 'x-read': 0 } }))
  await settled()
  while (server.open.length) server.open[0].advance()
  await query
  const oracle = createOracle(server.rows)
  const keys = new Map()
  // Reads with other headers are other requests, so the query shows the model's list only until one of them lands.
  let queryIsList = true

  function check() {
    const { view, model } = tasks
    const rows = view.list.value
    expect(byName(rows)).toEqual(byName(oracle.rows()))
    expect(rows).toHaveLength(oracle.rows().length)
    for (const row of rows) {
      expect(view.byId.value(row.id)).toBe(row)
      expect(model.list.isPending(row)).toBe(oracle.pending.some(write => write.name === row.name))
      if (!keys.has(row.name)) keys.set(row.name, model.list.keyOf(row))
      expect(model.list.keyOf(row)).toBe(keys.get(row.name))
    }
    for (const owner of [0, 1]) expect(view.byOwner.value(owner)).toEqual(rows.filter(row => row.owner === owner))
    expect(view.bySize.value).toEqual(rows.toSorted((left, right) => left.size - right.size))
    if (queryIsList) expect(query.data.value.list).toEqual(rows)
    else expect(query.data.value.list.toSorted((left, right) => left.id - right.id)).toEqual(rows.toSorted((left, right) => left.id - right.id))
  }

  for (const [index, { type, pick, size, fails }] of commands.entries()) {
    const row = tasks.view.list.value[pick % tasks.view.list.value.length]
    const fields = pick % 2 ? { size } : { owner: size % 2 }
    const created = { name: `new ${index}`, size, owner: 1 }
    if (type === 'advance') server.open[pick % server.open.length]?.advance(fails)
    if (type === 'read') oracle.read(sent => tasks.action.list({ headers: { 'x-read': sent } }).then(() => (queryIsList = false, server.snapshots[sent])))
    if (type === 'create') oracle.write({ type, name: created.name, fields: created }, tasks.action.create({ body: created }))
    if (type === 'update' && row) oracle.write({ type, name: row.name, fields }, tasks.action.update({ params: { id: row.id }, body: fields }))
    if (type === 'delete' && row) oracle.write({ type, name: row.name }, tasks.action.delete({ params: { id: row.id } }))
    await settled()
    check()
  }
  while (server.open.length) {
    server.open.at(-1).advance()
    await settled()
    check()
  }
  expect(tasks.view.list.value.toSorted((left, right) => left.id - right.id)).toEqual(server.rows)
  scope.stop()
}

it('shows the confirmed rows plus the pending writes at every step, and ends with the server\'s', async () => {
  await fc.assert(fc.asyncProperty(fc.array(command, { maxLength: 40, size: 'max' }), play), { seed: 5, numRuns: 300 })
}, 120_000)
