import * as fc from 'fast-check'
import { shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { send } from '../../../src/runtime/http/send'
import { paramsOf, queryOf, searchOf } from '../../../src/runtime/http/url'
import { serve } from '../../support/server'
import { noContent, SET_LIST, shopWith } from '../action/bookshop'

const BRACKETS = { arrays: 'brackets', objects: 'brackets' }
const COMMA = { arrays: 'comma', objects: 'brackets' }
const readable = url => searchOf(url).replaceAll('%5B', '[').replaceAll('%5D', ']').replaceAll('%24', '$')

async function sent(queryFormat, query, { url = '/books', ...options } = {}) {
  const { run, server } = await shopWith('get', { url, queryFormat }, SET_LIST, [], options)
  await run({ query })
  return readable(server.requests[0].url)
}

describe('queryFormat', () => {
  it.each([
    [undefined, { s: ['a', 'b'], q: 'a b+c', on: true }, 's=a&s=b&q=a%20b%2Bc&on=true'],
    [{ arrays: 'brackets' }, { 's': ['a', undefined, null], 't[]': new Set([1]), 'none': [] }, 's[]=a&s[]=&t[]=1'],
    [{ arrays: 'brackets' }, { f: { a: 1 } }, 'f=%7B%22a%22%3A1%7D'],
    [{ arrays: 'comma' }, { s: ['a,b', 'c'], none: [] }, 's=a%2Cb,c'],
    [{ booleans: 'digits' }, { a: true, b: [false], c: 'true' }, 'a=1&b=0&c=true'],
    [{ objects: 'brackets' }, { f: { s: [1, 2], no: undefined }, m: new Map([['a', 1]]) }, 'f[s]=1&f[s]=2&m[a]=1'],
    [BRACKETS, { s: { $in: ['a'] }, $sort: { title: -1 } }, 's[$in][]=a&$sort[title]=-1'],
    [BRACKETS, { a: [{ b: 1, c: [2] }, { b: 3 }], grid: [[1], [2]] }, 'a[0][b]=1&a[0][c][]=2&a[1][b]=3&grid[0][]=1&grid[1][]=2'],
    [BRACKETS, { at: { gt: new Date(0) } }, 'at[gt]=1970-01-01T00%3A00%3A00.000Z'],
    [COMMA, { filter: { s: ['a', 'b'] } }, 'filter[s]=a,b'],
    [({ s }) => `?s=${s.join('|')}&tag=#1`, { s: [1, 2] }, 's=1|2&tag=%231'],
  ])('%o sends %o as %s', async (format, query, text) => {
    expect(await sent(format, query)).toBe(text)
  })

  it('is a module option, which a request\'s own replaces', async () => {
    const defaults = { queryFormat: BRACKETS }
    expect([await sent(undefined, { s: [1] }, { defaults }), await sent({}, { s: [1] }, { defaults })]).toEqual(['s[]=1', 's=1'])
  })

  it('replaces the URL\'s own pairs of the same name', async () => {
    const url = '/books?s[0]=x&f[a]=1&f[b]=1&gone[]=1'
    expect(await sent(BRACKETS, { s: ['y'], f: { b: 2 }, gone: [] }, { url })).toBe('f[a]=1&s[]=y&f[b]=2')
  })

  it.each([[{}], [BRACKETS], [COMMA]])('%j keeps any text as text', async (queryFormat) => {
    const { run, server } = await shopWith('get', { url: '/books', queryFormat }, [], noContent)
    const awkward = fc.constantFrom(',', '[', ']', '[]', '&', '=', '#', '+', ' ', '%', '%2C', ';', '\n', '$&')
    const text = fc.array(fc.oneof(awkward, fc.string({ unit: 'binary', maxLength: 2 })), { maxLength: 4 }).map(parts => parts.join(''))
    await fc.assert(fc.asyncProperty(text, fc.array(text, { minLength: 1, maxLength: 3 }), async (q, s) => {
      await run({ query: { q, s } })
      const values = searchOf(server.requests.at(-1).url).split('&').flatMap(pair => pair.split('=')[1].split(','))
      expect(values.map(decodeURIComponent)).toEqual([q, ...s])
    }), { seed: 11, numRuns: 60 })
  })

  it.each(['a][admin', 'a]', ''])('refuses the nested key %j, which would change the query\'s structure', async (key) => {
    const { fails, server } = await shopWith('get', { url: '/books', queryFormat: BRACKETS }, [], noContent)
    expect(await fails({ query: { filter: { [key]: 1 } } })).toMatchObject({ kind: 'request', message: expect.stringContaining('a key under "filter"') })
    expect(server.requests).toEqual([])
  })

  it('that throws sends nothing', async () => {
    const { fails } = await shopWith('get', { url: '/books', queryFormat: ({ s }) => s.join() }, [], noContent)
    expect(await fails()).toMatchObject({ kind: 'request', cause: expect.any(TypeError) })
  })
})

describe('aliases in a query', () => {
  const row = shape(f => ({
    id: f.number(),
    dueAt: f.string().meta({ alias: 'due_at' }),
    home: f.object({ zipCode: f.string().meta({ alias: 'zip_code' }) }).optional(),
  }))
  const query = { dueAt: { $gt: 1 }, home: { zipCode: 2, dueAt: 3 }, $sort: { dueAt: 1 }, $or: [{ dueAt: 4 }], by: 'dueAt' }

  it('rename the keys that are fields, at any depth', async () => {
    expect(await sent({ ...BRACKETS, aliases: true }, query, { row }))
      .toBe('due_at[$gt]=1&home[zip_code]=2&home[dueAt]=3&$sort[due_at]=1&$or[0][due_at]=4&by=dueAt')
  })

  it('are off by default', async () => {
    expect(await sent(BRACKETS, { dueAt: 1 }, { row })).toBe('dueAt=1')
  })
})

describe('the cache', () => {
  async function requestsFor(queryFormat, queries) {
    const { run, server } = await shopWith('get', { url: '/books', queryFormat, staleTime: Infinity }, SET_LIST, [])
    for (const query of queries) await run({ query })
    return server.requests.length
  }

  it.each([
    [BRACKETS, { s: 'a' }, { s: ['a'] }],
    [BRACKETS, { f: { a: 1 } }, { f: '{"a":1}' }],
    [BRACKETS, { sort: { a: 1, b: 1 } }, { sort: { b: 1, a: 1 } }],
    [{}, { 'sort[a]': 1, 'sort[b]': 1 }, { 'sort[b]': 1, 'sort[a]': 1 }],
    [COMMA, { s: ['a', 'b'] }, { s: ['a,b'] }],
    [{ booleans: 'digits' }, { on: true }, { on: 'true' }],
    [query => `sort=${Object.keys(query)}`, { a: 1, b: 1 }, { b: 1, a: 1 }],
  ])('under %o keeps %j apart from %j', async (format, ...queries) => {
    expect(await requestsFor(format, [...queries, ...queries])).toBe(2)
  })

  it('ignores the order of other keys', async () => {
    expect(await requestsFor(BRACKETS, [{ a: [1, 2], b: 1 }, { b: 1, a: [1, 2] }])).toBe(1)
  })
})

describe('a next page\'s query', () => {
  it.each([
    [BRACKETS, { s: ['a'], page: 1, q: 'kept' }, 's%5B0%5D=a&page=2', 'own=1&q=kept&s[0]=a&page=2'],
    [BRACKETS, { f: { a: [1], b: 2 }, or: [{ a: 1 }, { b: 1 }] }, 'f[a][0]=3&or[0][c]=1', 'own=1&f[b]=2&f[a][0]=3&or[0][c]=1'],
    [COMMA, { s: ['a'] }, 's=a+b&s=c,d&own&cursor=a==', 's=a+b&s=c,d&own&cursor=a=='],
    [() => 'page=1&q=x', {}, 'page=2', 'own=1&q=x&page=2'],
  ])('is sent as written, over the call\'s own (%#)', async (queryFormat, query, search, text) => {
    const server = await serve(noContent)
    const request = { url: `${server.url}/books?own=1`, method: 'GET', headers: {}, query }
    await send(request, { label: 'books.list', fetch, retry: 0, signals: [], needsJson: false, queryFormat, search })
    expect([readable(server.requests[0].url), server.requests[0].url.endsWith(search)]).toEqual([text, true])
  })

  it('is taken from its URL', () => {
    expect(['/t?a=1?b#c', '/t#a?b', '/t'].map(searchOf)).toEqual(['a=1?b', '', ''])
    expect(Object.entries(queryOf('a=1&s=x+y&s=%2C&__proto__=p'))).toEqual([['a', '1'], ['s', ['x y', ',']], ['__proto__', 'p']])
  })
})

it('a URL\'s params are listed in order', () => {
  expect(paramsOf('https://user:pass@api.test:8080/teams/:team/:id.:type:cancel?at=:time')).toEqual(['team', 'id', 'type', 'time'])
})
