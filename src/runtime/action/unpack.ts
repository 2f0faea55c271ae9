import type { Fields } from '../base/value'

/** A list of flat rows, as it travels in the page. */
export interface PackedList {
  /** The empty array that stands wherever the list belongs. Only its identity marks it, so no data can pose as it. */
  list: Fields[]
  /** The JSON of an `Entry` for each row. */
  text: string
  /** The rows that are not in the text. */
  objects: Fields[]
}

/**
 * An object is a row, and an array the values of a row with the keys of the last object. `null` is the next of the
 * list's `objects`. A number counts the page's distinct rows, and repeats one of them.
 */
type Entry = Fields | unknown[] | null | number

/** Fills the lists of one page. It belongs to the engine, so that a page with no store does not load it. */
export function unpackLists(lists: PackedList[]): void {
  const distinct: Fields[] = []
  for (const { list, text, objects } of lists) {
    let template: Fields = {}
    let keys: string[] = []
    let taken = 0

    function rowOf(entry: Exclude<Entry, number>): Fields {
      if (!entry) return objects[taken++]!
      if (!Array.isArray(entry)) {
        template = entry
        keys = Object.keys(entry)
        return entry
      }
      const row = { ...template }
      for (let index = 0; index < keys.length; index++) row[keys[index]!] = entry[index]
      return row
    }

    for (const entry of JSON.parse(text) as Entry[]) {
      if (typeof entry !== 'number') distinct.push(rowOf(entry))
      list.push(distinct.at(typeof entry === 'number' ? entry : -1)!)
    }
  }
}
