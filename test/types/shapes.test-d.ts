import { createResource, createStore, shape } from 'nuxt-shapestore/runtime'
import type { Shape, ShapeInfer } from 'nuxt-shapestore/runtime'
import { expectTypeOf, it } from 'vitest'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { bookShape } from './library'
import type { Book } from './library'

it('infers the same row from each form of shape', () => {
  const fromFields = shape({ id: z.number(), note: z.string().optional() })
  const fromObject = shape(z.object({ id: z.number(), note: z.string().optional() }))
  const fromFactory = shape(f => ({ id: f.number(), note: f.string().optional() }))
  expectTypeOf(fromFields.defaults()).toEqualTypeOf<{ id: number, note?: string }>()
  expectTypeOf(fromObject.defaults()).toEqualTypeOf<{ id: number, note?: string }>()
  expectTypeOf(fromFactory.defaults()).toEqualTypeOf<{ id: number, note?: string }>()
  expectTypeOf<ShapeInfer<typeof bookShape>>().toEqualTypeOf<Book>()
  expectTypeOf(bookShape.parse({})).toEqualTypeOf<Book>()
  expectTypeOf(bookShape).toExtend<z.ZodObject>()
})

it('accepts any shape where a bare Shape is asked for', () => {
  const nameFields = (given: Shape) => Object.keys(given.shape)
  nameFields(bookShape)
  nameFields(shape(z.looseObject({ id: z.number() })))
})

it('infers a recursive shape', () => {
  const node = shape({
    name: z.string(),
    get children() {
      return z.array(node)
    },
  })
  expectTypeOf(node.defaults().children[0]!.children[0]!.name).toEqualTypeOf<string>()
  const reply = shape(f => ({
    text: f.string(),
    get parent() {
      return f.optional(reply)
    },
  }))
  expectTypeOf(reply.defaults().parent?.parent?.text).toEqualTypeOf<string | undefined>()
})

it('types the overrides of defaults() at any depth', () => {
  bookShape.defaults({ author: { born: 1920 } })
  // @ts-expect-error not a number
  bookShape.defaults({ author: { born: '1920' } })
  // @ts-expect-error not a field
  bookShape.defaults({ titel: '' })
})

it('types extended, picked and omitted shapes', () => {
  const short = shape.pick(bookShape, { id: true, title: true })
  expectTypeOf(short.defaults()).toEqualTypeOf<{ id: number, title: string }>()
  expectTypeOf(shape.omit(short, { id: true }).defaults()).toEqualTypeOf<{ title: string }>()
  expectTypeOf(shape.extend(short, f => ({ id: f.string(), read: f.boolean() })).defaults()).toEqualTypeOf<{ id: string, title: string, read: boolean }>()
  // @ts-expect-error not a field
  shape.pick(bookShape, { id: true, titel: true })
})

it('types the metadata that the library reads', () => {
  // @ts-expect-error an alias is a name
  shape(f => ({ id: f.number().meta({ alias: 1 }) }))
})

it('takes rows from the output of bare schemas, zod/mini included', () => {
  const { view } = createStore({
    name: 'bare',
    model: ({ one, many }) => ({ full: one(z.object({ size: z.string().transform(Number) })), small: many(mini.object({ id: mini.int() })) }),
    view: ({ from }) => ({ full: from('full'), small: from('small') }),
  })
  expectTypeOf(view.full.value).toEqualTypeOf<{ size: number }>()
  expectTypeOf(view.small.value).toEqualTypeOf<{ id: number }[]>()
  // @ts-expect-error not an object schema
  createStore({ name: 'text', model: ({ one }) => ({ text: one(z.string()) }) })
})

it('keeps the row of a shape that has a convention for aliases', () => {
  const task = shape(f => ({ dueOn: f.iso.date() }), { aliases: 'snake_case' })
  expectTypeOf(task.defaults()).toEqualTypeOf<{ dueOn: string }>()
  // @ts-expect-error not a convention
  shape({ id: z.number() }, { aliases: 'snake' })
})

const cat = z.object({ id: z.number(), kind: z.literal('cat'), lives: z.number() })
const dog = z.object({ id: z.number(), kind: z.literal('dog'), chip: z.string() })
type Pet = z.infer<typeof cat> | z.infer<typeof dog>

it('takes unions and intersections of objects as rows', () => {
  const pet = shape(z.discriminatedUnion('kind', [cat, dog]), { aliases: 'kebab-case' })
  expectTypeOf(pet.defaults({ kind: 'dog' })).toEqualTypeOf<Pet>()
  const pets = createResource({ name: 'pets', shape: z.lazy(() => z.union([cat, dog])), url: '/pets' })
  expectTypeOf(pets.view.list.value).toEqualTypeOf<Pet[]>()
  void pets.action.update({ params: { id: 1 }, body: { lives: 8 } })
  void pets.action.create({ body: { kind: 'dog', chip: 'a' } })
  // @ts-expect-error a dog has no lives
  void pets.action.create({ body: { kind: 'dog', lives: 8 } })

  const named = createResource({ name: 'named', shape: pet.and(z.object({ name: z.string() })), url: '/pets' })
  expectTypeOf(named.view.current.value.name).toEqualTypeOf<string>()
  // @ts-expect-error not only objects
  createResource({ name: 'mixed', shape: z.union([cat, z.string()]), url: '/pets' })
  // @ts-expect-error an array is no row
  createResource({ name: 'lists', shape: z.array(cat), url: '/pets' })
})

it('takes a recursive schema that is annotated with an interface', () => {
  interface Tree { id: number, children: Tree[] }
  const tree: z.ZodType<Tree> = z.lazy(() => z.object({ id: z.number(), children: z.array(tree) }))
  expectTypeOf(createResource({ name: 'trees', shape: tree, url: '/trees' }).view.list.value).toEqualTypeOf<Tree[]>()
})

it('derives from each member of a union', () => {
  const pet = z.union([cat, dog])
  expectTypeOf(shape.omit(pet, { id: true, chip: true }).defaults()).toEqualTypeOf<{ kind: 'cat', lives: number } | { kind: 'dog' }>()
  expectTypeOf(shape.pick(pet, { kind: true }).defaults()).toEqualTypeOf<{ kind: 'cat' } | { kind: 'dog' }>()
  expectTypeOf(shape.extend(pet, f => ({ id: f.string() })).defaults().id).toEqualTypeOf<string>()
  // @ts-expect-error not a field
  shape.omit(pet, { id: true, wings: true })
})
