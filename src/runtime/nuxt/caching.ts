import type { RouteRules } from './nitro-link'

/** `Cache-Control`, and its forms for CDNs alone, such as `CDN-Cache-Control` and `Surrogate-Control`. */
const CONTROL_HEADER = /(?:^|-)cache-control$|^surrogate-control$/i

/** Whether a response header asks a CDN to serve the response to others. */
function invitesSharing([name, value]: [string, string]): boolean {
  if (!CONTROL_HEADER.test(name) || /\b(?:private|no-store|no-cache)\s*(?:,|$)/i.test(value)) return false
  if (/\bs-maxage=0*[1-9]/i.test(value)) return true
  const addressesCdn = name.toLowerCase() !== 'cache-control' || /\b(?:public|s-maxage)\b/i.test(value)
  return addressesCdn && /\b(?:max-age=0*[1-9]|stale-while-revalidate)/i.test(value)
}

function keyOfNitroCache({ varies = [], allowCookies = [], allowAuthorization }: RouteRules['cache'] & object) {
  const names = [...varies]
  // Nitro 3 has these two options, and has itself removed the cookies that are not listed.
  if (allowCookies.length > 0) names.push('cookie')
  if (allowAuthorization) names.push('authorization')
  return names
}

function keyOfHeaders(headers: [string, string][]): string[] {
  return headers.filter(([name]) => name.toLowerCase() === 'vary').flatMap(([, value]) => value.split(','))
}

/**
 * The request headers by which every cache of a route tells its pages apart, in lower case. It is `undefined` only
 * for a route that nothing caches.
 */
export function cacheKeyOf({ isr, cache, headers = {} }: RouteRules): string[] | undefined {
  const responseHeaders = Object.entries(headers)
  const keys: string[][] = []
  if (isr) keys.push([])
  if (cache) keys.push(cache.headersOnly ? [] : keyOfNitroCache(cache))
  if (responseHeaders.some(invitesSharing)) keys.push(keyOfHeaders(responseHeaders))

  const [first, ...others] = keys.map(names => names.map(name => name.trim().toLowerCase()))
  return first?.filter(name => others.every(names => names.includes(name)))
}
