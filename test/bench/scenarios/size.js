import { BUDGETS } from '../../size/budgets.js'
import { weigh } from '../../size/bundle.js'

export async function size(report) {
  const lines = []
  for (const [name, budget] of Object.entries(BUDGETS)) {
    const kB = await weigh(budget)
    const { target } = budget
    lines.push([name[0].toUpperCase() + name.slice(1), kB.toFixed(1)])
    if (target) report.target(`Size of ${name}`, `at most ${target} kB gzipped`, `${kB.toFixed(1)} kB`, kB <= target)
  }
  report.table(['Part of the library, without Vue and Zod', 'kB gzipped'], lines)
}
