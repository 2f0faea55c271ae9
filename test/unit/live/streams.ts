import { once } from 'node:events'
import { vi } from 'vitest'

export const until = check => vi.waitFor(check, { timeout: 20_000, interval: 5 })

/** Answers a server's next request with a stream. */
export async function accept(server) {
  const request = await server.next()
  request.raw.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders()
  return { ...request, send: text => request.raw.write(text), closed: once(request.raw, 'close') }
}
