import { createStore, shape } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import * as mini from 'zod/mini'

function listOf(schema) {
  const { model, view } = createStore({ name: 'rows', model: ({ many }) => ({ list: many(schema) }), view: ({ lookup }) => ({ byId: lookup('list') }) })
  return { list: model.list, byId: view.byId }
}

describe('shape()', () => {
  it.each([
    ['fields', () => shape({ id: z.number() })],
    ['an object schema', () => shape(z.object({ id: z.number() }))],
    ['a function', () => shape(f => ({ id: f.number() }))],
  ])('makes a real Zod object of %s', (_, make) => {
    const made = make()
    expect(made).toBeInstanceOf(z.ZodObject)
    expect(made.parse({ id: 1, other: 2 })).toEqual({ id: 1 })
    expect(z.array(made.partial()).safeParse([{}, { id: '1' }]).error.issues).toMatchObject([{ path: [1, 'id'] }])
    expect(made.defaults()).toEqual({ id: 0 })
  })

  it('keeps the refinements, strictness and metadata of a schema, and leaves it alone', () => {
    const given = z.strictObject({ id: z.number() }).refine(row => row.id > 0).meta({ title: 'Row' })
    const made = shape(given)
    expect([{ id: 1 }, { id: 0 }, { id: 1, other: 2 }].map(row => made.safeParse(row).success)).toEqual([true, false, false])
    expect(made.meta()).toEqual({ title: 'Row' })
    expect(given).not.toHaveProperty('defaults')
  })

  it('offers Zod\'s own constructors', () => {
    const names = `string number boolean bigint date object array tuple record map set enum union discriminatedUnion literal email url uuid cuid
      cuid2 ulid nanoid jwt emoji ipv4 ipv6 mac base64 base64url hex int iso coerce lazy any unknown never nullable optional`.split(/\s+/)
    let offered
    shape(factory => (offered = factory, {}))
    expect(offered).toStrictEqual(Object.fromEntries(names.map(name => [name, z[name]])))
    expect(Object.values(offered)).not.toContain(undefined)
  })

  it.each([[z.string()], [z.array(z.object({}))], [z.object({}).transform(row => row)], [undefined]])('refuses what is not an object schema (%#)', (given) => {
    expect(() => shape(given)).toThrow('shape() takes fields, a function that returns fields, or a Zod 4 object schema')
    expect(() => listOf(given)).toThrow('many() takes a shape or a Zod 4 object schema')
  })
})

describe('extend, pick and omit', () => {
  const range = shape(z.object({
    key: z.string().meta({ identifier: true }),
    from: z.number().meta({ alias: 'range-from' }),
    to: z.number().default(9),
  }).refine(row => row.from <= row.to))

  it.each([
    ['extend', () => shape.extend(range, { label: z.string() }), { key: '', from: 0, to: 9, label: '' }],
    ['extend with a function', () => shape.extend(range, f => ({ to: f.int() })), { key: '', from: 0, to: 0 }],
    ['pick', () => shape.pick(range, { key: true, from: true }), { key: '', from: 0 }],
    ['omit', () => shape.omit(range, { to: true }), { key: '', from: 0 }],
  ])('%s keeps metadata and defaults(), on a refined object too', (_, derive, zero) => {
    const derived = derive()
    expect(derived.defaults()).toStrictEqual(zero)
    const { list, byId } = listOf(derived)
    list.add(derived.defaults({ key: 'a' }))
    expect(byId.value('a')).toMatchObject({ key: 'a' })
    expect(list.aliases()).toEqual({ from: 'range-from' })
    expect(Object.keys(range.shape)).toEqual(['key', 'from', 'to'])
  })

  it('keeps a refinement only where all its fields remain', () => {
    const backwards = { key: 'a', from: 2, to: 1 }
    expect(shape.extend(range, {}).safeParse(backwards).success).toBe(false)
    expect(shape.omit(range, { to: true }).parse(backwards)).toEqual({ key: 'a', from: 2 })
  })

  it('extends a shape with a field that refers to the result', () => {
    const tree = shape.extend(range, {
      get children() {
        return z.array(tree)
      },
    })
    expect(tree.parse({ key: 'a', from: 1, children: [{ key: 'b', from: 1, children: [] }] }).children[0].to).toBe(9)
  })
})

describe('metadata', () => {
  it.each([
    ['optional', field => field.optional()],
    ['nullable and default', field => field.nullable().default('x')],
    ['a check', field => field.min(1)],
    ['a refinement', field => field.refine(Boolean)],
    ['a description', field => field.describe('The key')],
    ['more metadata', field => field.meta({ title: 'Key' })],
    ['a transform', field => field.transform(text => text.trim())],
    ['a pipe', field => field.pipe(z.string())],
    ['a preprocessor', field => z.preprocess(String, field)],
    ['lazy', field => z.lazy(() => field)],
    ['a stack', field => field.brand().catch('').readonly().prefault('x').nullish().nonoptional().transform(String).optional()],
  ])('is found through %s', (_, wrap) => {
    const { list, byId } = listOf(shape({ id: z.number(), key: wrap(z.string().meta({ identifier: true, alias: 'the-key' })) }))
    list.add({ id: 1, key: 'a' })
    expect(byId.value('a')).toEqual({ id: 1, key: 'a' })
    expect(list.aliases()).toEqual({ key: 'the-key' })
  })

  it('lets the outermost alias win', () => {
    const inner = z.string().meta({ alias: 'inner' })
    expect(listOf(shape({ name: inner.optional().meta({ alias: 'outer' }) })).list.aliases()).toEqual({ name: 'outer' })
  })

  it('is read from a zod/mini schema', () => {
    const { list, byId } = listOf(mini.object({ key: mini.optional(mini.string().check(mini.meta({ identifier: true, alias: 'the-key' }))) }))
    list.add({ key: 'a' })
    expect(byId.value('a')).toEqual({ key: 'a' })
    expect(list.aliases()).toEqual({ key: 'the-key' })
  })
})
