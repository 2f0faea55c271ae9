import { once } from 'node:events'
import { createServer, request } from 'node:http'
import { json } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'

async function listen(handler) {
  const server = createServer(handler)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  const stop = () => server.close().closeAllConnections()
  onTestFinished(stop)
  return { url: `http://127.0.0.1:${port}`, stop, start: () => once(server.listen(port, '127.0.0.1'), 'listening') }
}

/**
 * An API of three cards, with a stream that has ids and heartbeats and replays nothing. Other origins may read it, but
 * may send no header of their own.
 */
export async function startCards() {
  const cards = new Map(['One', 'Two', 'Three'].map((title, index) => [index + 1, { id: index + 1, title, note: '' }]))
  const streams = new Set()
  const requests = []
  let lastId = 0

  const send = text => streams.forEach(stream => stream.write(text))
  const announce = (event, data) => send(`id: ${++lastId}\nevent: ${event}\ndata: ${JSON.stringify(data)}\n\n`)
  const update = (id, fields) => announce('upsert', Object.assign(cards.get(id), fields))
  const remove = id => cards.delete(id) && announce('remove', id)
  const heartbeat = setInterval(send, 100, ':\n')
  onTestFinished(() => clearInterval(heartbeat))

  const server = await listen(async (incoming, response) => {
    const { method, url, headers } = incoming
    const [, name] = /\/cards\/?(\w*)/.exec(url)
    requests.push({ method, url, headers })
    response.setHeader('access-control-allow-origin', headers.origin ?? '*')
    response.setHeader('access-control-allow-credentials', 'true')
    if (method === 'OPTIONS') return response.writeHead(204).end()
    if (name === 'events') {
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write(':\n')
      streams.add(response.on('close', () => streams.delete(response)))
      return
    }
    if (method === 'PATCH') update(Number(name), await json(incoming))
    const found = name ? cards.get(Number(name)) : [...cards.values()]
    response.writeHead(found ? 200 : 404, { 'content-type': 'application/json' }).end(JSON.stringify(found ?? {}))
  })
  return { ...server, cards, streams, requests, update, remove }
}

/** An HTTP/1.1 proxy before a site and its API, which can mistreat the event streams. */
export async function startProxy(site, api) {
  const streams = new Set()
  let gate

  const { url } = await listen(async (incoming, response) => {
    const { method, headers, url: path } = incoming
    const isStream = path.endsWith('/events')
    if (isStream) await gate
    if (response.destroyed) return
    const outgoing = request((path.startsWith('/api/') ? api : site) + path, { method, headers, agent: false })
    outgoing.on('error', () => response.headersSent ? response.destroy() : response.writeHead(502).end())
    outgoing.on('response', (reply) => {
      reply.on('error', () => response.destroy()).pipe(response.writeHead(reply.statusCode, reply.headers))
      if (isStream) streams.add({ reply, response })
    })
    response.on('close', () => outgoing.destroy())
    incoming.pipe(outgoing)
  })

  return {
    url,
    /** Keeps new streams waiting. Returns the function that lets them go on. */
    hold() {
      const { promise, resolve } = Promise.withResolvers()
      gate = promise
      return resolve
    },
    /** Passes no more bytes of the open streams, and closes nothing. */
    mute: () => streams.forEach(({ reply }) => reply.unpipe()),
    cut: () => streams.forEach(({ response }) => response.destroy()),
  }
}
