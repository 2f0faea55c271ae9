import { inspect } from 'node:util'
import { describe, expect, it } from 'vitest'
import { noContent, shopWith } from '../action/bookshop'

async function sent(call, request = {}, defaults = {}) {
  const { run, server } = await shopWith('post', { url: '/books', ...request }, { model: 'list', mode: 'add' }, noContent, { defaults })
  await run(call)
  return server.requests[0]
}

describe('a body', () => {
  class Draft {
    title = 'Dune'
  }

  it.each([
    [null, 'null'],
    [false, 'false'],
    [0, '0'],
    [[], '[]'],
    [[null, { id: 0 }], '[null,{"id":0}]'],
    [{ title: null, done: false, id: 0, other: undefined }, '{"title":null,"done":false,"id":0}'],
    [{ buffer: 5, pipe: 'x', constructor: 1 }, '{"buffer":5,"pipe":"x","constructor":1}'],
    [Object.assign(Object.create(null), { a: 1 }), '{"a":1}'],
    [new Draft(), '{"title":"Dune"}'],
    [{ at: new Date(0), big: 1n, set: new Set([1]), map: new Map([['a', 1]]) }, '{"at":"1970-01-01T00:00:00.000Z","big":"1","set":[1],"map":{"a":1}}'],
    ['{"encoded":true}', '{"encoded":true}'],
  ])('%o is sent as the JSON %s', async (body, text) => {
    expect(await sent({ body })).toMatchObject({ text, headers: { 'content-type': 'application/json' } })
  })

  describe.each([{}, { 'Content-Type': 'application/json' }, { 'content-type': 'application/vnd.api+json' }])('under the default headers %j', (headers) => {
    it('that is FormData passes untouched', async () => {
      const body = new FormData()
      body.set('cover', new File(['image'], 'dune.png'))
      const request = await sent({ body }, { body: { title: 'Dune' } }, { headers })
      const form = await new Response(request.text, { headers: { 'content-type': request.headers['content-type'] } }).formData()
      expect([[...form.keys()], form.get('cover').name, await form.get('cover').text()]).toEqual([['cover'], 'dune.png', 'image'])
    })

    it.each([
      [new Blob(['a,b'], { type: 'text/csv' }), 'a,b', 'text/csv'],
      [new Blob(['a,b']), 'a,b', undefined],
      [new URLSearchParams({ a: '1' }), 'a=1', 'application/x-www-form-urlencoded;charset=UTF-8'],
    ])('that is %o passes untouched', async (body, text, type) => {
      const request = await sent({ body }, {}, { headers })
      expect([request.text, request.headers['content-type']]).toEqual([text, type])
    })
  })

  it.each([
    ['bytes', () => new TextEncoder().encode('[1]'), 'application/json'],
    ['an ArrayBuffer', () => new TextEncoder().encode('[1]').buffer, 'application/octet-stream'],
    ['a stream', () => new Blob(['[1]']).stream(), 'text/plain'],
    ['a Blob', () => new Blob(['[1]']), 'application/x-ndjson'],
  ])('of %s keeps the type that the call gives it', async (_, body, type) => {
    expect(await sent({ body: body(), headers: { 'content-type': type } })).toMatchObject({ text: '[1]', headers: { 'content-type': type } })
  })

  it('is a form if the content type says so', async () => {
    expect((await sent({ body: { a: [1, 2], b: 'x y' }, headers: { 'content-type': 'application/x-www-form-urlencoded' } })).text).toBe('a=1&a=2&b=x+y')
  })

  it('that is circular is refused before sending', async () => {
    const { fails } = await shopWith('post', '/books', [], noContent)
    const body = {}
    body.self = body
    expect(await fails({ body })).toMatchObject({ kind: 'request', message: expect.stringContaining('circular') })
  })
})

describe('headers', () => {
  it.each([['an object', layer => layer], ['Headers', layer => new Headers(layer)], ['pairs', Object.entries]])('merge from %s without regard to case', async (_, as) => {
    const { headers } = await sent({ headers: as({ 'X-A': 'call', 'Accept': 'text/csv' }) }, { headers: as({ 'x-a': 'definition', 'X-B': 'definition' }) }, { headers: { 'x-b': 'module' } })
    expect(headers).toMatchObject({ 'x-a': 'call', 'x-b': 'definition', 'accept': 'text/csv' })
  })

  it('are removed by undefined, from any earlier layer', async () => {
    const { headers } = await sent({ headers: { 'X-A': undefined, 'X-B': undefined, 'x-c': undefined } }, { headers: { 'x-a': '1' } }, { headers: { 'x-b': '1' } })
    expect(Object.keys(headers).filter(name => name.startsWith('x-'))).toEqual([])
  })

  it('are refused by name, without their value, if HTTP does not allow them', async () => {
    const { fails } = await shopWith('post', '/books', [], noContent)
    const error = await fails({ headers: { authorization: 'secret\nvalue' } })
    expect(error).toMatchObject({ kind: 'request', message: expect.stringContaining('the header "authorization"') })
    expect(inspect(error)).not.toContain('secret')
  })
})

it('no input of a call is changed or frozen, even by its transformer', async () => {
  const make = () => ({ headers: { a: '1' }, query: { tags: ['a'] }, body: { tags: ['a'] } })
  const [call, definition, defaults, native] = [make(), make(), make(), new Headers({ a: '1' })]
  function request(resolved) {
    resolved.headers.b = '2'
    resolved.query.tags.push('b')
    resolved.body.tags.push('b')
    return resolved
  }
  await sent({ ...call, transformer: { request } }, definition, defaults)
  await sent({ headers: native, transformer: { request } }, { body: definition.body }, defaults)
  expect([call, definition, defaults, [...native]]).toEqual([make(), make(), make(), [['a', '1']]])
  expect([call.body, call.body.tags, definition.body].some(Object.isFrozen)).toBe(false)
})
