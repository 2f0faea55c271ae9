import { createResource, shape, useStoreForm } from 'nuxt-shapestore/runtime'
import { expectTypeOf, it } from 'vitest'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { books, bookShape, library } from './library'
import type { Book } from './library'

const params = { id: 1 }

it('types an update from the row', async () => {
  const { values, errors, changes, conflicts, submit } = await useStoreForm(books, 'update', () => ({ params }))
  expectTypeOf(values).toEqualTypeOf<Book>()
  expectTypeOf<keyof typeof errors.value>()
    .toEqualTypeOf<'id' | 'title' | 'published' | 'author' | 'author.name' | 'author.born'>()
  expectTypeOf(errors.value.title).toEqualTypeOf<string | undefined>()
  expectTypeOf(changes.value.published).toEqualTypeOf<Date | undefined>()
  expectTypeOf(conflicts.value.author).toEqualTypeOf<Book['author'] | undefined>()
  expectTypeOf(await submit(new Event('submit'))).toEqualTypeOf<{ list: Partial<Book> } | undefined>()
})

it('checks the action, the call and the options', () => {
  // @ts-expect-error it is not a write
  useStoreForm(books, 'list')
  // @ts-expect-error the params are missing
  useStoreForm(books, 'update')
  // @ts-expect-error not the row's param
  useStoreForm(books, 'update', { params: { slug: 1 } })
  // @ts-expect-error the form gives the body
  useStoreForm(books, 'create', { body: {} })
  // @ts-expect-error not a string
  useStoreForm(books, 'create', {}, { initial: { author: { name: 1 } } })
  const { values } = useStoreForm(books, 'create', undefined, { initial: () => ({ author: { name: 'Ann' } }) })
  expectTypeOf(values.id).toEqualTypeOf<number | undefined>()
  expectTypeOf(values.title).toEqualTypeOf<string>()
})

it('types the values from `input`, `detail` and a command\'s input', () => {
  const detail = shape.extend(bookShape, { text: z.string(), note: z.string().optional() })
  const detailed = createResource({ name: 'a', url: '/a', shape: bookShape, detail })
  expectTypeOf(useStoreForm(detailed, 'update', { params }).values).toEqualTypeOf<z.output<typeof detail>>()
  expectTypeOf(useStoreForm(detailed, 'create').values.text).toEqualTypeOf<string>()

  const create = z.object({ title: z.string(), pin: z.string(), tags: z.array(z.string()).default([]) })
  const store = createResource({
    name: 'b',
    url: '/b',
    shape: bookShape,
    input: { create },
    action: ({ row }) => ({ lend: row.post('lend', { input: mini.object({ days: mini.number() }) }) }),
  })
  expectTypeOf(useStoreForm(store, 'create').values).toEqualTypeOf<z.output<typeof create>>()
  const { values, errors } = useStoreForm(store, 'update', { params })
  expectTypeOf(values).toEqualTypeOf<z.output<typeof create>>()
  expectTypeOf(errors.value['tags.0']).toEqualTypeOf<string | undefined>()
  expectTypeOf(useStoreForm(store, 'lend', { params }).values).toEqualTypeOf<{ days: number }>()
})

it('types a union, a recursive shape and a schema of the form\'s own', () => {
  const pet = z.discriminatedUnion('kind', [
    z.object({ id: z.number(), kind: z.literal('cat'), lives: z.number() }),
    z.object({ id: z.number(), kind: z.literal('dog'), tricks: z.number() }),
  ])
  const form = useStoreForm(createResource({ name: 'pets', url: '/pets', shape: pet }), 'update', { params })
  expectTypeOf(form.values).toEqualTypeOf<z.output<typeof pet>>()
  expectTypeOf(form.errors.value.tricks).toEqualTypeOf<string | undefined>()

  const node = z.object({
    id: z.number(),
    get children() {
      return z.array(node)
    },
  })
  const { errors } = useStoreForm(createResource({ name: 'nodes', url: '/nodes', shape: node }), 'update', { params })
  expectTypeOf(errors.value['children.0.children.1.children.2.id']).toEqualTypeOf<string | undefined>()

  const own = z.object({ reason: z.string() })
  const { values, schema } = useStoreForm(books, 'update', { params }, { schema: own, initial: { reason: 'Typo' } })
  expectTypeOf(schema).toEqualTypeOf<typeof own>()
  expectTypeOf([values.reason, values.author.name]).toEqualTypeOf<string[]>()
})

it('types a hand-written store from the model that it writes', () => {
  expectTypeOf(useStoreForm(library, 'create').values.author).toEqualTypeOf<Book['author']>()
  // @ts-expect-error it is not a write
  useStoreForm(library, 'get', { params })
})

it('types `row`, and the paths of `field`', () => {
  const { row, field } = useStoreForm(books, 'update', { params }, { autosave: 500, draft: true })
  expectTypeOf(row.value).toEqualTypeOf<Book | undefined>()
  expectTypeOf(field('author.name').name).toEqualTypeOf<string>()
  // @ts-expect-error not a path
  field('author.nmae')
})
