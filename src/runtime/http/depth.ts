import type { Fields } from '../base/value'

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null

function nestsDeeper(value: object, levels: number): boolean {
  if (levels < 1) return true
  if (Array.isArray(value)) return value.some(item => isObject(item) && nestsDeeper(item, levels - 1))
  for (const key in value) {
    const item = (value as Fields)[key]
    if (isObject(item) && nestsDeeper(item, levels - 1)) return true
  }
  return false
}

/** Whether a text has more opening brackets than `most`. */
function opensMore(text: string, most: number): boolean {
  let count = 0
  for (const bracket of '[{') {
    for (let at = text.indexOf(bracket); at >= 0 && count <= most; at = text.indexOf(bracket, at + 1)) count++
  }
  return count > most
}

/**
 * Whether the data that was parsed from `text` nests too deeply. Each level takes an opening bracket, and a path leads
 * through only one of a list's rows. So a list of flat rows has too few brackets to need a walk.
 */
export function exceedsDepth(data: unknown, text: string, maxDepth: number): boolean {
  if (!isObject(data)) return false
  const list: unknown[] = Array.isArray(data) ? data : Object.values(data).find(Array.isArray) ?? []
  const otherRows = list.every(isObject) ? Math.max(list.length - 1, 0) : 0
  return opensMore(text, maxDepth + otherRows) && nestsDeeper(data, maxDepth)
}
