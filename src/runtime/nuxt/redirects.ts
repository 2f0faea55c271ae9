import type { Fetch } from '../http/send'

const REDIRECTS = [301, 302, 303, 307, 308]
const MOST_REDIRECTS = 20

type Init = Parameters<Fetch>[1]

/**
 * Follows redirects by the rules of `fetch`, one `hop` at a time, so that each hop can get its own origin's headers.
 * `fetch` would carry an API key on to any origin, and Nitro's in-process call follows none.
 */
export async function followRedirects(url: URL, init: Init, hop: (url: URL, init: Init) => Promise<Response>): Promise<Response> {
  for (let count = 0; count <= MOST_REDIRECTS; count++) {
    if (!/^https?:$/.test(url.protocol)) throw new TypeError('Only HTTP and HTTPS can be requested.')
    const response = await hop(url, { ...init, headers: new Headers(init.headers), redirect: 'manual' })
    const { status } = response
    const location = response.headers.get('location')
    if (!location || !REDIRECTS.includes(status)) return response
    await response.body?.cancel()

    const next = new URL(location, url)
    if (next.origin !== url.origin) ['authorization', 'proxy-authorization', 'cookie'].forEach(name => init.headers.delete(name))
    if (status === 303 ? init.method !== 'HEAD' : status < 303 && init.method === 'POST') {
      init = { ...init, method: 'GET', body: undefined }
      init.headers.delete('content-type')
    }
    url = next
  }
  throw new TypeError('The request was redirected too often.')
}
