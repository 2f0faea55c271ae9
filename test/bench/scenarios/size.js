import { BUDGETS } from '../../size/budgets.js'
import { weigh } from '../../size/bundle.js'

export async function size(report) {
  for (const [name, budget] of Object.entries(BUDGETS)) {
    const kB = await weigh(budget)
    report.target(`Size of ${name}`, `at most ${budget.target} kB gzipped`, `${kB.toFixed(1)} kB`, kB <= budget.target)
  }
}
