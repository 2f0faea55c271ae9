import { expect, test } from 'vitest'
import { BUDGETS } from './budgets.js'
import { bundle } from './bundle.js'

const bundles = { core: await bundle('core'), everything: await bundle('everything') }

test.for(Object.entries(BUDGETS))('the bundle of %s stays under its ceiling, Harlem included', ([name, { ceiling }]) => {
  expect(bundles[name].files).toContainEqual(expect.stringContaining('@harlem/core'))
  expect(bundles[name].kB).toBeLessThanOrEqual(ceiling)
})

const OPTIONAL = ['query/', 'query/create-resource', 'persist/', 'form/', 'live/']

test.for(OPTIONAL)('only an app that imports it ships %s', (path) => {
  const shipped = ({ files }) => files.filter(file => file.startsWith(`src/runtime/${path}`))
  expect(shipped(bundles.everything)).not.toEqual([])
  expect(shipped(bundles.core)).toEqual([])
})
