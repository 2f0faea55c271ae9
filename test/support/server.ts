import { once } from 'node:events'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'

/**
 * A loopback server for one test. `answer(request)` returns a JSON value, a `Response`, or `undefined` for a 204.
 * Without it, each request waits until the test calls its `reply`.
 */
export async function serve(answer?) {
  const requests = []
  const waiting = []
  let taken = 0

  const server = createServer(async (incoming, raw) => {
    // A request that is aborted before its body has ended never arrives.
    const text = await buffer(incoming).then(String, () => undefined)
    if (text === undefined) return
    const { pathname: path, searchParams } = new URL(incoming.url, url)
    const { method, headers } = incoming
    const body = text && headers['content-type']?.includes('json') ? JSON.parse(text) : undefined
    const request = { method, url: incoming.url, path, query: Object.fromEntries(searchParams), headers, text, body, raw, reply }

    async function reply(value, status = value === undefined ? 204 : 200) {
      const response = value instanceof Response ? value : value === undefined ? new Response(null, { status }) : Response.json(value, { status })
      raw.writeHead(response.status, [...response.headers].flat()).end(Buffer.from(await response.arrayBuffer()))
    }

    requests.push(request)
    waiting.splice(0).forEach(wake => wake())
    if (!answer) return
    const value = await answer(request)
    if (!raw.headersSent && !raw.destroyed) reply(value)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${server.address().port}`
  onTestFinished(() => void server.close().closeAllConnections())

  /** The next request that the test has not taken yet. */
  async function next() {
    const index = taken++
    while (!requests[index]) await new Promise(resolve => waiting.push(resolve))
    return requests[index]
  }

  return { url, requests, next }
}
