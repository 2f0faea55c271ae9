// @vitest-environment happy-dom
import { createResource, useStoreForm } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it } from 'vitest'
import { h, nextTick } from 'vue'
import { z } from 'zod'
import { mountWith } from '../composables/mount'

const localTime = new Date(2026, 3, 3, 10, 30)

function bind(field, value, type) {
  const shape = z.object({ id: z.number(), at: z.array(z.object({ field })) })
  const rows = createResource({ name: 'rows', url: '/rows', shape })
  createTestApp().seed(rows, { list: [{ id: 1, at: [{ field: value }] }] })
  const { form, wrapper } = mountWith(
    () => ({ form: useStoreForm(rows, 'update', { params: { id: 1 } }) }),
    ({ form }) => h('input', { ...form.field('at.0.field'), type }),
  )
  return { ...form, input: wrapper.get('input') }
}

it.for([
  ['text', z.number(), 1, '1', '12.', 12],
  ['number', z.number().nullable(), 1, '1', '', null],
  ['text', z.string().nullable(), null, '', 'a', 'a'],
  ['date', z.date(), new Date('2026-04-03'), '2026-04-03', '2026-05-01', new Date('2026-05-01')],
  ['datetime-local', z.date(), localTime, '2026-04-03T10:30', '2026-05-01T09:00', new Date(2026, 4, 1, 9)],
])('shows, reads and resets a %s input (%#)', async ([type, field, value, shown, typed, read]) => {
  const { input, values, reset } = bind(field, value, type)
  expect([input.element.value, input.attributes('name')]).toEqual([shown, 'at.0.field'])
  await input.setValue(typed)
  expect([input.element.value, values.at[0].field]).toEqual([typed, read])
  reset()
  await nextTick()
  expect(input.element.value).toBe(shown)
})

it('marks an input that has an error', async () => {
  const { input, submit } = bind(z.number(), 1, 'text')
  await input.setValue('many')
  expect(input.attributes('aria-invalid')).toBeUndefined()
  await submit()
  await nextTick()
  expect([input.attributes('aria-invalid'), input.element.value]).toEqual(['true', 'many'])
})

it('starts an array that is null with the box that is ticked', async () => {
  const { input, values } = bind(z.array(z.string()).nullable(), null, 'checkbox')
  input.element.value = 'vue'
  await input.setValue(true)
  expect(values.at[0].field).toEqual(['vue'])
})

it('empties a file input when the form no longer holds the file', async () => {
  const { input, values, reset } = bind(z.file().nullable(), null, 'file')
  const file = new File(['text'], 'notes.txt')
  Object.defineProperties(input.element, { files: { value: [file] }, value: { value: file.name, writable: true } })
  await input.trigger('change')
  expect([values.at[0].field, input.element.value]).toEqual([file, 'notes.txt'])
  reset()
  await nextTick()
  expect(input.element.value).toBe('')
})
