import type { Fields } from '../base/value'

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null

function objectsIn(parents: object[]): object[] {
  const found: object[] = []
  for (const parent of parents) {
    if (Array.isArray(parent)) {
      for (const item of parent) if (isObject(item)) found.push(item)
      continue
    }
    for (const key in parent) {
      const item = (parent as Fields)[key]
      if (isObject(item)) found.push(item)
    }
  }
  return found
}

/** Whether parsed JSON nests too deeply. It goes level by level, so that no depth overflows the stack. */
export function exceedsDepth(data: unknown, maxDepth: number): boolean {
  let level = isObject(data) ? [data] : []
  for (let depth = 0; depth < maxDepth && level.length; depth++) level = objectsIn(level)
  return level.length > 0
}
