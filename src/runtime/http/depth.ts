import type { Fields } from '../base/value'

function countOf(text: string, character: string): number {
  let count = 0
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++
  return count
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null

function levelBelow(level: object[]): object[] {
  const below: object[] = []
  for (const parent of level) {
    if (Array.isArray(parent)) {
      for (const item of parent) if (isObject(item)) below.push(item)
      continue
    }
    for (const key in parent) {
      const value = (parent as Fields)[key]
      if (isObject(value)) below.push(value)
    }
  }
  return below
}

/**
 * Whether the data that was parsed from `text` nests too deeply. Each object or array takes an opening bracket, so the
 * walk ends when too few are left to reach the limit. The fields of flat rows are never visited.
 */
export function exceedsDepth(data: unknown, text: string, maxDepth: number): boolean {
  let unseen = countOf(text, '{') + countOf(text, '[')
  let level = [data].filter(isObject)
  for (let depth = 1; level.length; depth++) {
    if (depth > maxDepth) return true
    unseen -= level.length
    if (depth + unseen <= maxDepth) return false
    level = levelBelow(level)
  }
  return false
}
