import { shape, useStoreForm } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { mount } from './articles'
import { openApp, settle, task, taskShape } from './tasks'

/** Submits a create form with this `input`, and gives what was sent or else the errors. */
async function create(input, typed = {}, settings = {}) {
  const { tasks, writes } = openApp({ input: { create: input } })
  const { values, errors, submit } = mount(() => useStoreForm(tasks, 'create', {}, settings))
  for (const edits of [typed].flat()) Object.assign(values, edits)
  submit()
  await settle()
  return writes[0]?.[1] ?? { errors: { ...errors.value } }
}

describe('what is sent is what the schema has parsed', () => {
  it.for([
    [z.string().trim().toUpperCase().length(2), ' de ', 'DE'],
    [z.string().trim().pipe(z.email()), 'a@b.co ', 'a@b.co'],
    [z.email().transform(mail => mail.split('@')[0]), 'a@b.co', 'a'],
    [z.preprocess(text => Number(String(text).replace(',', '.')), z.number()), '1,5', 1.5],
    [z.string().refine(async () => true).transform(text => `${text}!`), 'a', 'a!'],
    [z.iso.datetime({ offset: true }), '2026-05-01T10:00', new Date(2026, 4, 1, 10).toISOString()],
  ])('of a field (%#)', async ([field, typed, sent]) => {
    expect(await create(z.object({ field }), { field: typed })).toEqual({ field: sent })
  })

  it('of the whole, whose transform turns off no check', async () => {
    const signUp = z.object({ mail: z.email('Mail').transform(mail => mail), word: z.string(), again: z.string() })
      .refine(({ word, again }) => word === again, { path: ['again'], message: 'Differs' })
      .transform(({ again: _, ...rest }) => rest)
    const submitted = typed => create(undefined, { title: 'a', ...typed }, { schema: signUp })
    expect(await submitted({ mail: 'nope' })).toEqual({ errors: { mail: 'Mail' } })
    expect(await submitted({ mail: 'a@b.co', word: 'a' })).toEqual({ errors: { again: 'Differs' } })
    expect(await submitted({ mail: 'a@b.co', word: 'a', again: 'a' })).not.toHaveProperty('again')
  })
})

describe('a create', () => {
  const input = z.object({
    parent: z.number().min(1).optional(),
    active: z.boolean().optional(),
    at: z.object({ floor: z.number().optional() }),
  })

  it('leaves out optional fields that no one has touched', async () => {
    expect(await create(input)).toEqual({ at: {} })
    expect(await create(input, [{ parent: 3 }, { parent: '' }])).toEqual({ at: {} })
  })

  it('sends those that were touched, or that `initial` names', async () => {
    expect(await create(input, [{ active: true }, { active: false }])).toEqual({ at: {}, active: false })
    expect(await create(input, {}, { initial: { at: { floor: 0 } } })).toEqual({ at: { floor: 0 } })
  })
})

it.for([{ title: '' }, { title: 5 }])('a row that was let in with %j can be patched', async (misfit) => {
  const refined = taskShape.refine(({ price }) => price !== 13, 'Unlucky')
  const { edit, writes } = openApp({ shape: refined, validate: 'off' }, [task(1, misfit)])
  const { values, error, submit } = await edit()
  values.price = 13
  await submit()
  expect(error.value.message).toBe('Unlucky')
  values.price = 2
  submit()
  await settle()
  expect(writes).toEqual([[1, { price: 2 }]])
})

it('holds a row in the form of its `input`', async () => {
  const named = z.object({ id: z.number(), name: z.string() })
  const rows = z.object({ id: z.number(), tags: z.array(named), parts: z.array(z.object({ product: named })) })
  const update = z.object({ tags: z.array(z.number()), parts: z.array(z.strictObject({ productId: z.string() })) })
  const row = { id: 1, tags: [{ id: 7, name: 'a' }], parts: [{ product: { id: 8, name: 'b' } }] }
  const { edit, writes } = openApp({ shape: rows, input: { update } }, [row])
  const { values, submit } = await edit()
  expect(values).toEqual({ tags: [7], parts: [{ productId: '8' }] })
  values.tags.push(9)
  submit()
  await settle()
  expect(writes).toEqual([[1, { tags: [7, 9] }]])
})

it('a set has not changed by unticking and ticking', async () => {
  const options = { shape: shape.extend(taskShape, { tags: z.set(z.string()) }) }
  const { values, dirty } = await openApp(options, [task(1, { tags: ['a', 'b'] })]).edit()
  values.tags.delete('a')
  expect(dirty.value).toBe(true)
  values.tags.add('a')
  expect(dirty.value).toBe(false)
})

it.for(['circular', 'deep'])('a %s value is an error at its field', async (kind) => {
  const { edit, writes } = openApp({ shape: shape.extend(taskShape, { data: z.any().optional() }) })
  const { values, errors, submit } = await edit()
  let data = {}
  if (kind === 'circular') Object.assign(data, { left: data, right: data })
  else for (let depth = 0; depth < 20_000; depth++) data = { data }
  values.data = data
  await submit()
  expect([errors.value, writes]).toEqual([{ data: 'This value is circular, or nested too deeply' }, []])
})
