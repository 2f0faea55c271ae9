import { serve } from './server'

const cookiesIn = (header = '') => Object.fromEntries(header.split('; ').map(pair => pair.split(/=(.*)/)))

/**
 * A stand-in for Laravel Sanctum's rules. A request has a session only if its `Referer`, or else its `Origin`, names
 * the host of `site()`. Such a write needs the decoded `XSRF-TOKEN` cookie in a header, or gets a 419 with no effect.
 */
export async function serveSanctum(site: () => string) {
  const rows = []
  let version = 1
  const token = () => `token+${version}==`

  const server = await serve(({ method, path, headers, body }) => {
    const cors = {
      'access-control-allow-origin': site(),
      'access-control-allow-credentials': 'true',
      'access-control-allow-headers': headers['access-control-request-headers'] ?? '',
    }
    const answer = (status, data?, more?) =>
      new Response(data && JSON.stringify(data), { status, headers: { ...cors, ...more } })

    if (method === 'OPTIONS') return answer(204)
    if (path === '/sanctum/csrf-cookie') {
      return answer(204, undefined, { 'set-cookie': `XSRF-TOKEN=${encodeURIComponent(token())}; Path=/` })
    }
    const from = headers.referer ?? headers.origin
    const isStateful = from && new URL(from).host === new URL(site()).host
    const isForged = method !== 'GET' && headers['x-xsrf-token'] !== token()
    if (isStateful && isForged) return answer(419, { message: 'CSRF token mismatch.' })

    const user = isStateful && cookiesIn(headers.cookie).visitor
    if (!user) return answer(401, { message: 'Unauthenticated.' })
    if (method === 'GET') return answer(200, { data: [{ id: 0, title: user }, ...rows] })
    rows.push({ ...body, id: rows.length + 1 })
    return answer(201, { data: rows.at(-1) })
  })

  return {
    ...server,
    rows,
    expireToken: () => void version++,
    /** The requests since the last call, without preflights. */
    take: () => server.requests.splice(0).map(({ method, path }) => `${method} ${path}`)
      .filter(line => !line.startsWith('OPTIONS')),
  }
}
