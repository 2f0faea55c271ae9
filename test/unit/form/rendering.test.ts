// @vitest-environment happy-dom
import { createResource, useStoreForm } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it } from 'vitest'
import { h, nextTick, vModelText, withDirectives } from 'vue'
import { z } from 'zod'
import { mountWith } from '../composables/mount'

const names = Array.from({ length: 200 }, (_, index) => `field${index}`)
const each = value => Object.fromEntries(names.map(name => [name, value]))

it('a keystroke in a form of 200 fields renders only what reads that field', async () => {
  const shape = z.object({ id: z.number(), ...each(z.string().min(1, 'Empty')) })
  const rows = createResource({ name: 'rows', url: '/rows', shape })
  createTestApp().seed(rows, { list: [{ id: 1, ...each('a'), field0: '' }] })
  const renders = []

  function Field({ form: { values, errors, changes, conflicts }, name }) {
    renders.push(name)
    const input = h('input', { name, 'onUpdate:modelValue': text => values[name] = text })
    const notes = [errors.value[name], changes.value[name] !== undefined && 'Changed', conflicts.value[name]]
    return h('p', [withDirectives(input, [[vModelText, values[name]]]), ...notes])
  }
  function Save({ form: { dirty, saving, error } }) {
    renders.push('save')
    return h('button', { disabled: !dirty.value || saving.value }, error.value?.message)
  }
  const setup = () => ({ form: useStoreForm(rows, 'update', { params: { id: 1 } }) })
  const { form, wrapper } = mountWith(setup, (bound) => {
    renders.push('form')
    return [...names.map(name => h(Field, { ...bound, name })), h(Save, bound)]
  })
  async function rendersOf(act) {
    renders.length = 0
    await act()
    await nextTick()
    return [...renders]
  }
  const type = text => rendersOf(() => wrapper.get('[name=field7]').setValue(text))

  expect(await type('ab')).toEqual(['field7', 'save'])
  expect(await type('abc')).toEqual(['field7'])
  expect(await rendersOf(form.submit)).toEqual(['field0'])
  expect(await type('')).toEqual(['field7'])
  expect(wrapper.findAll('p')[7].text()).toBe('EmptyChanged')
  expect(await rendersOf(() => rows.model.list.patch({ id: 1, field9: 'Theirs' }))).toEqual(['field9'])
})
