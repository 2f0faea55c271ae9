import { BUDGETS } from '../../size/budgets.js'
import { bundle } from '../../size/bundle.js'

const TITLES = { core: 'Size of `createStore`, `shape`, `useStoreAction` and `useStoreView`', everything: 'Size of every export' }

export async function size(report) {
  for (const [name, { target }] of Object.entries(BUDGETS)) {
    const { kB } = await bundle(name)
    report.target(TITLES[name], `at most ${target} kB gzipped`, `${kB.toFixed(1)} kB`, kB <= target)
  }
}
