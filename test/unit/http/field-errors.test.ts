import { parse, stringify } from 'devalue'
import * as fc from 'fast-check'
import { createApp, eventHandler, readValidatedBody, toWebHandler } from 'h3'
import { ActionApiError, shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { fieldErrorsOf } from '../../../src/runtime/http/field-errors'
import { createHydration } from '../../../src/runtime/nuxt/hydration'
import { packSnapshot } from '../../../src/runtime/nuxt/pack'
import { recordKey } from '../../../src/runtime/nuxt/snapshot'
import { currentApp } from '../../../src/runtime/store/current-app'
import { takeLogs } from '../../support/logs'
import { raw, shopWith } from '../action/bookshop'

const place = z.object({ zipCode: z.string().meta({ alias: 'zip_code' }) })
const row = shape(f => ({
  id: f.number(),
  title: f.string(),
  status: f.string(),
  detail: f.string(),
  fullName: f.string().meta({ alias: 'full_name' }),
  version: f.string().meta({ alias: '@odata.etag' }),
  address: place.nullable(),
  items: f.array(place),
  byRoom: f.record(f.string(), place),
  payment: f.union([f.object({ iban: f.string() }), f.object({ cardNo: f.string().meta({ alias: 'pan' }) })]),
  tags: f.array(f.string()),
}))

const shopAnswering = (answer, request = {}) => shopWith('post', { url: '/books', ...request }, { model: 'list', mode: 'add' }, answer, { row })

async function refused(data, { status = 422, body = undefined, ...request } = {}) {
  const { fails } = await shopAnswering(Response.json(data, { status }), request)
  return fails({ body })
}

const EXPECTED = { 'fullName': ['a', 'b'], 'address.zipCode': ['c'], 'items.1.zipCode': ['d'], 'tags.0': ['e'], '': ['f'] }
const issues = (paths, issueOf) => paths.map((path, index) => issueOf(path, 'abcdef'[index]))
const PATHS = [['full_name'], ['full_name'], ['address', 'zip_code'], ['items', 1, 'zip_code'], ['tags', 0], []]
const ZOD = issues(PATHS, (path, message) => ({ code: 'custom', path, message }))
const pointerTo = path => path.map(key => `/${key}`).join('')

describe('error.fields', () => {
  it.each([
    ['Django', { full_name: ['a', 'b'], address: { zip_code: ['c'] }, items: [{}, { zip_code: ['d'] }], tags: { 0: ['e'] }, non_field_errors: ['f'] }],
    ['Rails', { 'full_name': ['a', 'b'], 'address.zip_code': ['c'], 'items[1].zip_code': ['d'], 'tags[0]': ['e'], 'base': ['f'] }],
    ['Laravel', { message: 'Invalid.', errors: { 'full_name': ['a', 'b'], 'address.zip_code': ['c'], 'items.1.zip_code': ['d'], 'tags.0': ['e'], '': 'f' } }],
    ['FastAPI', { detail: issues(PATHS, (path, msg) => ({ loc: ['body', ...path.length ? path : ['__root__']], msg })) }],
    ['Feathers', { name: 'BadRequest', code: 400, errors: {}, data: issues(PATHS, (path, message) => ({ instancePath: pointerTo(path), params: {}, message })) }],
    ['JSON:API', { errors: issues(PATHS, (path, detail) => ({ title: 'Invalid', detail, source: { pointer: path.length ? `/data/attributes${pointerTo(path)}` : '/data' } })) }],
    ['ASP.NET', { title: 'Invalid', status: 400, errors: { 'FullName': ['a', 'b'], 'Address.ZipCode': ['c'], '$.items[1].zip_code': ['d'], 'Tags[0]': ['e'], '$': ['f'] } }],
    ['h3 2', { status: 400, message: 'Validation failed', data: { message: 'Validation failed', issues: ZOD } }],
    ['a handler that passes Zod\'s issues', { statusCode: 400, message: 'Bad', stack: ['at x'], data: ZOD }],
  ])('reads %s, under the shape\'s names', async (_, data) => {
    const error = await refused(data)
    expect(error.fields).toEqual(EXPECTED)
    expect([error.message, error.data]).toEqual(['books.run: the server answered 422 (fullName: a). Check what was sent.', data])
  })

  it.each([['zod', z], ['zod/mini', mini]])('reads what h3\'s readValidatedBody answers with %s', async (_, { object, string }) => {
    const schema = object({ address: object({ zip_code: string('Needed') }) })
    const handle = toWebHandler(createApp().use(eventHandler(event => readValidatedBody(event, body => schema.parse(body)))))
    const { fails } = await shopAnswering(({ text }) => handle(new Request('http://localhost/', { method: 'POST', body: text, headers: { 'content-type': 'application/json' } })))
    expect((await fails({ body: { address: {} } })).fields).toEqual({ 'address.zipCode': ['Needed'] })
  })

  it.each([
    [{ data: [{ instancePath: '/address', params: { missingProperty: 'zip_code' }, message: 'a' }] }, { 'address.zipCode': ['a'] }],
    [{ data: [{ instancePath: '', params: { additionalProperty: 'id' }, message: 'a' }] }, { id: ['a'] }],
    [{ errors: [{ detail: 'a', source: { pointer: '/data/attributes/full-name' } }, { detail: 'b' }] }, { 'fullName': ['a'], '': ['b'] }],
    [{ errors: [{ detail: 'a', pointer: '#/byRoom/a~1b/zip_code' }] }, { 'byRoom.a/b.zipCode': ['a'] }],
    [{ detail: [{ loc: ['query', 'title'], msg: 'a' }] }, { 'query.title': ['a'] }],
    [{ message: 'Bad', data: { formErrors: ['a'], fieldErrors: { full_name: ['b'] } } }, { '': ['a'], 'fullName': ['b'] }],
    [{ message: 'Bad', data: { full_name: ['a'] } }, { fullName: ['a'] }],
    [{ detail: ['a'], status: ['b'], message: ['c'], status_code: 400 }, { detail: ['a'], status: ['b'], message: ['c'] }],
    [{ address: { non_field_errors: ['a'] }, password: ['b'] }, { address: ['a'], password: ['b'] }],
    [{ '@odata.etag': ['a'], 'payment': { pan: ['b'] } }, { 'version': ['a'], 'payment.cardNo': ['b'] }],
    [{ full_name: 'a' }, { fullName: ['a'] }],
    [[{}, { full_name: ['a'] }], { '1.fullName': ['a'] }],
    [['a'], { '': ['a'] }],
    [{ errors: ['a'] }, { '': ['a'] }],
    [{ errors: { book: { full_name: ['a'] } } }, { fullName: ['a'] }],
  ])('reads %j as %j', async (data, fields) => {
    expect((await refused(data)).fields).toEqual(fields)
  })

  it('looks through the key that the body was wrapped in, and no other', async () => {
    const data = { errors: { 'owner.title': ['a'], 'owner.password': ['b'] } }
    expect((await refused(data, { body: { owner: { title: '' } } })).fields).toEqual({ title: ['a'], password: ['b'] })
    expect((await refused(data, { body: { id: 1, owner: { title: '' } } })).fields).toEqual(data.errors)
  })

  it.each([
    [{ detail: 'Not allowed' }],
    [{ status: 400, error: 'Bad Request' }],
    [{ title: 'Out of credit' }],
    [{ error: { code: 'x', message: 'No', hints: ['a'] } }],
    [{ statusCode: 400, message: ['a'], error: 'Bad Request' }],
    [{ message: 'Taken', tags: ['a'], data: { title: 'Dune' } }],
    [{ errors: [], meta: { request: 'abc' } }],
    [{ message: 'Bad', data: { name: 'ZodError', message: 'not JSON' } }],
    ['text'],
    [null],
  ])('is empty for %j', async (data) => {
    expect((await refused(data, { status: 400 })).fields).toEqual({})
  })

  it('is empty for other failures', async () => {
    const errors = [await refused({ errors: [{ detail: 'a' }] }, { status: 404 }), new ActionApiError('x'), new ActionApiError('x', { fields: undefined })]
    expect(errors.map(error => error.fields)).toEqual([{}, {}, {}])
  })

  it('keeps keys like __proto__ as data', async () => {
    const { fields } = await refused(JSON.parse('{"__proto__":["a"],"constructor":{"prototype":["b"]},"toString":["c"]}'))
    expect(Object.entries(fields)).toEqual([['__proto__', ['a']], ['constructor.prototype', ['b']], ['toString', ['c']]])
    expect(Object.getPrototypeOf(fields)).toBe(Object.prototype)
  })

  it('travels in a server\'s page, without the server\'s own endpoint', async () => {
    const error = await refused(JSON.parse('{"full_name":["See http://internal/help"],"__proto__":["a"]}'))
    const records = new Map([[recordKey('call'), { label: 'books.run', read: () => ({ error }) }]])
    const snapshot = parse(stringify(packSnapshot(currentApp(), records, {}, 'http://internal')))
    const hydrated = createHydration(snapshot, { isHydrating: () => true }).find(() => 'call', 'hydrating').error
    expect(hydrated).toBeInstanceOf(ActionApiError)
    expect(Object.entries(hydrated.fields)).toEqual([['fullName', ['See http://server/help']], ['__proto__', ['a']]])
  })

  it.each([
    ['deep objects', `${'{"errors":'.repeat(50_000)}["a"]${'}'.repeat(50_000)}`, 0],
    ['deep empty keys', `${'{"":'.repeat(50_000)}["a"]${'}'.repeat(50_000)}`, 0],
    ['deep lists', `${'['.repeat(50_000)}"a"${']'.repeat(50_000)}`, 0],
    ['a long path', JSON.stringify({ detail: [{ loc: Array(200_000).fill('a'), msg: 'a' }] }), 0],
    ['many fields', JSON.stringify({ errors: Array.from({ length: 50_000 }, (_, index) => ({ path: [index], message: 'a' })) }), 10_000],
  ])('survives %s', async (_, text, count) => {
    const { fails } = await shopAnswering(raw(text, 'application/json', { status: 422 }), { maxDepth: Infinity })
    const { kind, fields } = await fails()
    expect([kind, Object.keys(fields).length]).toEqual(['http', count])
  })

  it('holds lists of texts, whatever the body', async () => {
    const key = fc.constantFrom('errors', 'detail', 'data', 'issues', 'loc', 'msg', 'message', 'path', 'source', 'pointer', 'params', 'instancePath', 'name', 'fieldErrors', 'items', '', '.', '__proto__', 'toString')
    const { value } = fc.letrec(tie => ({
      value: fc.oneof({ maxDepth: 5 }, fc.constantFrom(null, 1, true, '', 'a', '/a', 'ZodError'), fc.array(tie('value'), { maxLength: 3 }), fc.dictionary(key, tie('value'), { maxKeys: 4 })),
    }))
    const { fails, app } = await shopAnswering()
    await fc.assert(fc.asyncProperty(value, async (data) => {
      app.reply('POST /books', Response.json(data, { status: 400 }))
      const { kind, fields } = await fails()
      expect(kind).toBe('http')
      for (const texts of Object.values(fields)) expect(new Set(texts.map(text => typeof text))).toEqual(new Set(['string']))
    }), { seed: 5, numRuns: 500 })
  })
})

describe('fieldErrors', () => {
  it('reads any other format, and its paths get the shape\'s names', async () => {
    const error = await refused({ at: 'address.zip_code', why: 'Taken.' }, { status: 409, fieldErrors: ({ at, why }) => ({ [at]: why, title: [] }) })
    expect([error.fields, error.message]).toEqual([{ 'address.zipCode': ['Taken.'] }, expect.stringContaining('(address.zipCode: Taken)')])
  })

  it('leaves a body to the usual formats by returning nothing', async () => {
    expect((await refused({ title: ['a'] }, { fieldErrors: () => undefined })).fields).toEqual({ title: ['a'] })
  })

  it('that throws is logged, and the refusal stands', async () => {
    expect(await refused({ message: 'No' }, { fieldErrors: data => data.list.map(String) })).toMatchObject({ kind: 'http', status: 422 })
    expect(takeLogs()).toEqual([expect.stringContaining('books.run: fieldErrors threw')])
  })
})

it('Zod\'s issues have the same form', () => {
  const { error } = z.object({ tags: z.array(z.string().min(2, 'a').regex(/x/, 'b')) }).refine(() => false, 'c').safeParse({ tags: ['y'] })
  expect(fieldErrorsOf(error.issues)).toEqual({ 'tags.0': ['a', 'b'], '': ['c'] })
})
