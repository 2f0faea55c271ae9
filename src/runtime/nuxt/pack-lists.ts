import type { PackedList } from '../action/unpack'
import { sameItems } from '../base/value'
import type { Fields } from '../base/value'

/** JSON has no `undefined`, bigint, `NaN` or infinity, and drops the sign of `-0`. */
function fitsJson(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0)
  return value !== undefined && typeof value !== 'bigint'
}

/**
 * Writes lists of flat rows as JSON text, which Nuxt's serializer does not have to walk. `lists` gives each one's rows
 * by the empty array that stands in its place. The rows in `elsewhere` are in the page as objects anyway.
 */
export function packLists(lists: Map<Fields[], readonly Fields[]>, elsewhere: Set<unknown>): PackedList[] {
  const positions = new Map<Fields, number>()

  return [...lists].map(([list, rows]) => {
    const objects: Fields[] = []
    let lastKeys: string[] | undefined

    function entryOf(row: Fields): unknown {
      if (positions.has(row)) return positions.get(row)
      positions.set(row, positions.size)
      const values = Object.values(row)
      if (elsewhere.has(row) || !Object.getPrototypeOf(row) || !values.every(fitsJson)) {
        objects.push(row)
        return null
      }
      const keys = Object.keys(row)
      if (lastKeys && sameItems(keys, lastKeys)) return values
      lastKeys = keys
      return row
    }

    return { list, text: JSON.stringify(rows.map(entryOf)), objects }
  })
}
