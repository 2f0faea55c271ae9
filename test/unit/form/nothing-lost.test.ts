import * as fc from 'fast-check'
import { createResource, shape, useStoreForm } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it } from 'vitest'
import { mount } from './articles'

const FIELDS = ['a', 'b']
const rowShape = shape(f => ({ id: f.number(), a: f.string(), b: f.string() }))
const call = { params: { id: 1 } }
const settle = () => new Promise(resolve => setImmediate(resolve))

const move = fc.record({
  kind: fc.constantFrom('type', 'type', 'submit', 'accept', 'refuse', 'theirs', 'other write', 'move on'),
  field: fc.constantFrom(...FIELDS),
})
const setting = fc.record({
  optimistic: fc.boolean(),
  updateMethod: fc.constantFrom('PATCH', 'PUT'),
  detail: fc.constantFrom(undefined, rowShape.extend({})),
})

async function play({ optimistic, ...options }, moves) {
  const app = createTestApp()
  const rows = createResource({ name: 'rows', url: '/rows', shape: rowShape, ...options })
  const server = { id: 1, a: 'start', b: 'start' }
  const waiting = []
  /** The last text of each field that the server has not accepted. */
  const unsaved = new Map()
  app.reply('GET /rows/:id', ({ params }) => ({ ...server, id: Number(params.id) }))
  app.reply(`${options.updateMethod} /rows/1`, async ({ body }) => {
    if (!await new Promise(resolve => waiting.push(resolve))) return new Response(null, { status: 500 })
    FIELDS.filter(field => unsaved.get(field) === body[field]).forEach(field => unsaved.delete(field))
    return { ...Object.assign(server, body) }
  })
  const { values, dirty, submit, ready, stop } = mount(() => useStoreForm(rows, 'update', call, { optimistic }))
  await ready

  const acts = {
    'type': (field, text) => unsaved.set(field, values[field] = text),
    'submit': () => submit(),
    'accept': () => waiting.shift()?.(true),
    'refuse': () => waiting.shift()?.(false),
    'theirs'(field, text) {
      server[field] = text
      rows.action.get({ ...call, force: true })
    },
    'other write': (field, text) => rows.action.update({ ...call, body: { [field]: text } }).catch(() => {}),
    'move on': () => rows.action.get({ params: { id: 2 } }),
  }
  for (const [step, { kind, field }] of moves.entries()) {
    acts[kind](field, `${kind} ${step}`)
    await settle()
    expect(values).toMatchObject(Object.fromEntries(unsaved))
  }

  submit()
  await settle()
  while (waiting.length) {
    acts.accept()
    await settle()
  }
  expect([values, dirty.value, unsaved.size]).toEqual([server, false, 0])
  stop()
}

it('what is typed stays until the server has it, and the form ends as the server\'s row', async () => {
  const moves = fc.array(move, { maxLength: 25, size: 'max' })
  await fc.assert(fc.asyncProperty(setting, moves, play), { seed: 1, numRuns: 150 })
})
