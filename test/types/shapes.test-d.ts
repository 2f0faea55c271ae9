import { createStore, shape } from 'nuxt-shapestore/runtime'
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
