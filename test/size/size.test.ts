import { expect, test } from 'vitest'
import { BUDGETS } from './budgets.js'
import { bundle, weigh } from './bundle.js'

const { 'stores and actions': core, 'everything but forms and live updates': most } = BUDGETS

const shipped = async (imports, folder) => (await bundle(imports)).files.filter(file => file.includes(folder))

test.for(Object.entries(BUDGETS))('the size of %s stays under its ceiling', async ([, budget]) => {
  const kB = await weigh(budget)
  expect(kB).toBeGreaterThan(0.5)
  expect(kB).toBeLessThanOrEqual(budget.ceiling)
})

test('the sizes include Harlem', async () => {
  expect(await shipped(core.imports, '@harlem/core')).not.toEqual([])
})

test('the code for uploads is not loaded up front', async () => {
  expect(await shipped(most.imports, 'http/send')).not.toEqual([])
  expect(await shipped(most.imports, 'http/upload')).toEqual([])
})

test.for([
  ['runtime/query/', 'useStoreQuery', core],
  ['runtime/resource/', 'createResource', core],
  ['runtime/http/invoke', 'createResource', core],
  ['runtime/persist/', 'persist', core],
  ['runtime/relations/', 'relation', most],
  ['runtime/form/', 'useStoreForm', most],
  ['runtime/live/', 'useStoreLive', most],
  ['eventsource-parser', 'eventStream', { imports: `${most.imports}, useStoreLive` }],
  ['runtime/backends/rails', 'rails', { imports: `${most.imports}, django` }],
])('only an app that imports it ships %s', async ([folder, name, { imports }]) => {
  expect(await shipped(name, folder)).not.toEqual([])
  expect(await shipped(imports, folder)).toEqual([])
})
