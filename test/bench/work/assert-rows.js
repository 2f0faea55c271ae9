import { equal, fail } from 'node:assert/strict'

const isSame = (left, right) =>
  left === right || (typeof right === 'object' && JSON.stringify(left) === JSON.stringify(right))

/** Compares the fields that the expected rows have: some contenders wrap a row in a proxy, or add fields of their own. */
export function assertRows(actual, expected) {
  equal(actual.length, expected.length, `There are ${actual.length} rows instead of ${expected.length}.`)
  expected.forEach((row, position) => {
    const found = actual[position]
    if (Object.keys(row).every(field => isSame(found[field], row[field]))) return
    fail(`Row ${position} is ${JSON.stringify(found)} instead of ${JSON.stringify(row)}.`)
  })
}
