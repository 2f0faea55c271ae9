import { serve } from '../../support/server'

export const failure = status => Response.json({ message: 'No' }, { status })

function select(all, { status, q, sort, limit = Infinity, offset = 0, page, after }) {
  const rows = all.filter(row =>
    (!status || row.status === status) && (!q || row.title.includes(q)) && (!after || row.id > after))
  if (sort) rows.sort((left, right) => left[sort].localeCompare(right[sort]))
  const start = page ? (page - 1) * limit : Number(offset)
  if (page > 1 && start >= rows.length) return failure(404)
  return Response.json(rows.slice(start, start + Number(limit)), { headers: { 'x-total': String(rows.length) } })
}

/** A REST server over arrays of rows by path, or by path and `?lang=`. A row answers to its `id` and to its `slug`. */
function answerFrom(tables, { method, path, query, body }) {
  const tableAt = path => tables[query.lang ? `${path}?lang=${query.lang}` : path]
  const collection = tableAt(path)
  if (collection && method === 'GET') return select(collection, query)
  if (collection) {
    collection.push({ id: Math.max(0, ...collection.map(row => row.id)) + 1, status: 'open', ...body })
    return Response.json(collection.at(-1), { status: 201 })
  }
  const [, parent, key] = /^(.*)\/([^/]*)$/.exec(path)
  const rows = tableAt(parent) ?? []
  const row = rows.find(({ id, slug }) => String(id) === key || slug === key)
  if (!row) return failure(404)
  if (method !== 'DELETE') return Response.json(Object.assign(row, body))
  rows.splice(rows.indexOf(row), 1)
}

/** A route is a method and a path, as in `PATCH /tasks/1`. */
export async function startBackend(tables) {
  const overrides = new Map()
  const gates = []
  const held = new Set()

  const { url, requests } = await serve(async (request) => {
    const route = `${request.method} ${request.path}`
    const usual = () => answerFrom(tables, request)
    const answer = () => overrides.has(route) ? overrides.get(route)(request, usual) : usual()
    const gate = gates.find(gate => gate.route === route)
    if (!gate) return answer()

    gates.splice(gates.indexOf(gate), 1)
    const early = gate.handled && answer()
    held.add(gate)
    request.raw.once('close', () => held.delete(gate))
    await gate.opened
    return gate.handled ? early : answer()
  })

  function hold(route, handled) {
    const { promise: opened, resolve } = Promise.withResolvers()
    const gate = { route, handled, opened }
    gates.push(gate)
    return () => {
      held.delete(gate)
      resolve()
    }
  }

  return {
    url,
    tables,
    requests,
    held,
    /** Answers a route with `answer(request, usual)` from now on. */
    on: (route, answer) => overrides.set(route, answer),
    /** Keeps the route's next request from the server. Returns the function that lets it go on. */
    holdRequest: route => hold(route, false),
    /** Lets the server handle the route's next request, and holds the reply. */
    holdReply: route => hold(route, true),
    /** The URLs that were read since the last time, sorted. */
    takeReads: () => requests.splice(0).filter(({ method }) => method === 'GET').map(({ url }) => url).sort(),
  }
}
