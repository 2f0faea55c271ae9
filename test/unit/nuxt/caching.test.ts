import { expect, test } from 'vitest'
import { cacheKeyOf } from '../../../src/runtime/nuxt/caching'

test.each([
  {},
  { isr: false, cache: false },
  { headers: { 'x-note': 's-maxage=60' } },
  { headers: { 'cache-control': 'max-age=60' } },
  { headers: { 'cache-control': 'private, s-maxage=60' } },
  { headers: { 'cache-control': 'public, max-age=0, must-revalidate' } },
  { headers: { 'cdn-cache-control': 'no-store' } },
])('a route with %j is its visitor\'s own', (rules) => {
  expect(cacheKeyOf(rules)).toBeUndefined()
})

test.each([
  [{ isr: true }, []],
  [{ cache: {} }, []],
  [{ cache: { varies: ['Accept-Language'] } }, ['accept-language']],
  [{ cache: { allowCookies: ['theme'], allowAuthorization: true } }, ['cookie', 'authorization']],
  [{ headers: { 'Cache-Control': 'public, max-age=60' } }, []],
  [{ headers: { 'cache-control': 'private="set-cookie", s-maxage=60' } }, []],
  [{ headers: { 'cache-control': 's-maxage=0, stale-while-revalidate=60' } }, []],
  [{ headers: { 'cache-control': 'no-store', 'Netlify-CDN-Cache-Control': 'max-age=60' } }, []],
  [{ headers: { 'surrogate-control': 'max-age=60', 'Vary': 'Cookie, X-Shop' } }, ['cookie', 'x-shop']],
  [{ cache: { varies: ['cookie', 'x-shop'] }, headers: { 'cache-control': 's-maxage=9', 'vary': 'x-shop' } }, ['x-shop']],
])('a route with %j is shared, and told apart by %j', (rules, names) => {
  expect(cacheKeyOf(rules)).toEqual(names)
})
