import * as fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { serve } from '../../support/server'
import { noContent, shopWith } from '../action/bookshop'

describe('a URL', () => {
  it.each([
    ['/books/:id/:idType', '/books/7/isbn'],
    ['/books/:idType/:id', '/books/isbn/7'],
    ['/books/:id/copies/:id', '/books/7/copies/7'],
    ['/jobs/:id:cancel', '/jobs/7:cancel'],
    ['/pairs/:id,:id', '/pairs/7,7'],
    ['/books:batchGet', '/books:batchGet'],
    ['/files/:id.:idType', '/files/7.isbn'],
    ['/at/12:30/:id', '/at/12:30/7'],
    ['/books?kind=:idType#top', '/books?kind=isbn'],
    ['/books/:zero/:no/:big/:day', '/books/0/false/9007199254740993/1970-01-01T00%3A00%3A00.000Z'],
  ])('%s is sent as %s', async (url, sent) => {
    const { run, server } = await shopWith('get', url, [], noContent)
    await run({ params: { id: 7, idType: 'isbn', zero: 0, no: false, big: 9007199254740993n, day: new Date(0) } })
    expect(server.requests[0].url).toBe(sent)
  })

  it('that is absolute keeps its port and gets no endpoint', async () => {
    const { run, server } = await shopWith('get', { url: () => `${server.url}/books/:id`, endpoint: '/api' }, [], noContent)
    await run({ params: { id: 7 } })
    expect(server.requests[0].url).toBe('/books/7')
  })

  it.each([['/v1', '/books', '/v1/books'], ['/v1/', '/books', '/v1/books'], ['/v1', 'books', '/v1/books'], ['/v1/', 'books/', '/v1/books/'], ['/v1', '', '/v1'], ['/', '?a=1', '/?a=1']])(
    'joins the endpoint %s and "%s" as %s',
    async (base, url, sent) => {
      const server = await serve(noContent)
      const { run } = await shopWith('get', { url, endpoint: server.url + base }, [])
      await run()
      expect(server.requests[0].url).toBe(sent)
    },
  )
})

describe('a param', () => {
  it.each([[undefined], [null], [''], ['.'], ['..'], [Number.NaN], [{}], [['..']], ['\uD83D']])('that is %o is refused by name before sending', async (id) => {
    const { fails, server } = await shopWith('delete', '/books/:id', [], noContent)
    const error = await fails({ params: { id } })
    expect(error).toMatchObject({ name: 'ActionApiError', kind: 'request', message: expect.stringMatching(/^books\.run: nothing was sent: the param "id" is .*`params`\.$/) })
    expect(['status' in error, server.requests]).toEqual([false, []])
  })

  it('is not found on the prototype of params', async () => {
    const { fails } = await shopWith('get', '/books/:constructor', [], noContent)
    expect((await fails({ params: {} })).message).toContain('the param "constructor" is missing')
  })

  it('stays inside its segment, whatever its text', async () => {
    const { run, server } = await shopWith('get', '/a/:first/b/:second', [], noContent)
    const awkward = fc.constantFrom('/', '\\', '?', '#', '%', '.', '..', '%2e', '%2F', ':second', '$&', ' ', '\t', '\n', '\0', '&', '+', ';', '//')
    const text = fc.array(fc.oneof(awkward, awkward, fc.string({ unit: 'binary', minLength: 1, maxLength: 3 })), { minLength: 1, maxLength: 4 })
      .map(parts => parts.join('')).filter(value => value !== '.' && value !== '..')
    await fc.assert(fc.asyncProperty(text, text, async (first, second) => {
      await run({ params: { first, second }, query: { q: first } })
      const { path, query } = server.requests.at(-1)
      expect([path.split('/').map(decodeURIComponent), query]).toEqual([['', 'a', first, 'b', second], { q: first }])
    }), { seed: 9, numRuns: 200 })
  }, 30_000)
})

describe('a query', () => {
  it.each([
    [{ from: new Date(0) }, 'from=1970-01-01T00:00:00.000Z'],
    [{ day: [new Date(0)] }, 'day=1970-01-01T00:00:00.000Z'],
    [{ a: 0, b: false, c: '', d: null, e: undefined, f: 1n }, 'a=0&b=false&c=&d=&f=1'],
    [{ id: [1, 2], tag: new Set(['a']), none: [] }, 'id=1&id=2&tag=a'],
    [{ where: { after: new Date(0) } }, 'where={"after":"1970-01-01T00:00:00.000Z"}'],
  ])('%o is sent as %s', async (query, sent) => {
    const { run, server } = await shopWith('get', '/books', [], noContent)
    await run({ query })
    expect(decodeURIComponent(server.requests[0].url)).toBe(`/books?${sent}`)
  })

  it('with an invalid date is refused before sending', async () => {
    const { fails } = await shopWith('get', '/books', [], noContent)
    expect(await fails({ query: { from: new Date('') } })).toMatchObject({ kind: 'request', message: expect.stringContaining('a Date in `params` or `query` is invalid') })
  })

  it('beats the one in the URL key by key, and undefined removes a key', async () => {
    const { run, server } = await shopWith('get', '/books?sort=id&flag&q=a%20b&page%5Bn%5D=1&gone=1', [], noContent, { defaults: { query: { lang: 'en' } } })
    await run({ query: { 'sort': 'title', 'page[n]': 2, 'gone': undefined, 'lang': undefined } })
    expect(server.requests[0].url).toBe('/books?flag&q=a%20b&sort=title&page%5Bn%5D=2')
  })
})
