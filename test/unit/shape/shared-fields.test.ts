import { shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { setUp } from '../resource/articles'

const fields = (f = z) => ({ id: f.number(), title: f.string(), lead: f.string(), body: f.string() })
const body = (f = z) => ({ body: f.string() })
const texts = (f = z) => ({ title: f.string(), lead: f.string(), body: f.string() })
const reply = text => ({ id: 1, kind: 'post', title: text, lead: text, body: text })

/** The fields of an open detail that a later list overwrites. */
async function carried([row, detail]) {
  const { list, get, shown } = await setUp({ shape: row, detail })
  await get(1, reply('whole'))
  await list([reply('listed')])
  return Object.keys(shown().current).filter(name => shown().current[name] === 'listed')
}

const withDetail = (row, derive) => [row, derive(row)]
const withRow = (detail, derive) => [derive(detail), detail]

describe.each([undefined, 'snake_case'])('with the aliases %s, a list', (aliases) => {
  const make = source => shape(source, { aliases })
  const kinds = () => {
    const common = fields()
    return z.discriminatedUnion('kind', ['post', 'page'].map(kind => z.object({ ...common, kind: z.literal(kind) })))
  }

  describe.each([
    ['one field', body, ['title', 'lead']],
    ['most fields', texts, []],
  ])('leaves alone %s defined again', (_, again, shared) => {
    it.each([
      ['by shape.extend', () => withDetail(make(fields()), row => shape.extend(row, again()))],
      ['in the row', () => withRow(make(fields()), detail => shape.extend(detail, again()))],
      ['by .extend', () => withDetail(make(fields()), row => row.extend(again()))],
      ['by .extend, and made a shape', () => withDetail(make(fields()), row => make(row.extend(again())))],
      ['after shape.omit', () => withRow(make(fields()), detail =>
        shape.extend(shape.omit(detail, { body: true }), again()))],
      ['before shape.pick', () => withRow(make(fields()), detail =>
        shape.pick(shape.extend(detail, again()), { body: true, lead: true, title: true, id: true }))],
      ['in a union', () => withDetail(make(kinds()), row => shape.extend(row, again()))],
      ['in an intersection', () => withDetail(make(z.object(fields()).and(z.object({ id: z.number() }))), row =>
        shape.extend(row, again()))],
      ['in a Zod object', () => withDetail(z.object(fields()), row => row.extend(again())).map(make)],
      ['in zod/mini', () => withDetail(mini.object(fields(mini)), row => mini.extend(row, again(mini))).map(make)],
    ])('%s', async (_, pair) => {
      expect(await carried(pair())).toEqual(shared)
    })
  })

  const id = z.number()
  const author = z.object({ name: z.string() }).optional()
  it.each([
    ['are written apart', () => [make(fields()), make(fields())]],
    ['are lazy', () => [1, 2].map(() => make(z.lazy(() => z.object(fields()))))],
    ['have one schema for their identifier', () => [make({ id, ...texts() }), make({ id, ...texts() })]],
    ['have one schema for a nested object', () => [1, 2].map(() => make(z.object({ ...fields(), author })))],
    ['add them to one base', () => Array(2).fill(make({ id })).map(base => shape.extend(base, texts()))],
    ['differ by shape.omit', () => withRow(make({ ...fields(), author }), detail =>
      shape.omit(detail, { author: true }))],
  ])('carries the fields of shapes that %s', async (_, pair) => {
    expect(await carried(pair())).toEqual(['title', 'lead', 'body'])
  })
})

it('a list leaves alone what zod/mini has defined again, without shape()', async () => {
  expect(await carried(withDetail(mini.object(fields(mini)), row => mini.extend(row, texts(mini))))).toEqual([])
})
