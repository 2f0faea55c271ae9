import { toRaw } from 'vue'
import { copy, equal, getOwn, isPlain, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { assign } from './keyed'

const MAX_DEPTH = 200

/** Stands in a snapshot for a part that holds itself, or lies too deep to be checked. */
export const ENDLESS = Symbol('endless')

/** For each object of a snapshot, the object in `values` that it is a copy of. */
const sources = new WeakMap<object, unknown>()

const identityOf = (item: unknown): unknown => sources.get(toRaw(item) as object) ?? toRaw(item)

/** A copy with no proxy in it. Making it reads every part, so an effect comes to depend on them all. */
export function snapshot<TValue>(value: TValue, parents: unknown[] = []): TValue {
  if (typeof value !== 'object' || !value) return value
  if (parents.length > MAX_DEPTH || parents.includes(value)) return ENDLESS as TValue
  const inside = [...parents, value]
  const part = (item: unknown) => snapshot(item, inside)
  if (Array.isArray(value)) return value.map(part) as TValue
  if (value instanceof Set) return new Set([...value].map(part)) as TValue
  if (value instanceof Map) return new Map([...value].map(part) as [unknown, unknown][]) as TValue
  if (!isPlain(value)) return toRaw(copy(value))
  const fields = mapValues(value, part)
  sources.set(fields, identityOf(value))
  return fields as TValue
}

/** Vue tracks `in`, so a reader also hears of a part that is still to come. */
export const partAt = (value: unknown, path: readonly string[]): unknown =>
  path.reduce((inner, key) => key in Object(inner) ? getOwn(Object(inner), key) : undefined, value)

/** The paths of the parts that pass a test. */
export function pathsWhere(value: unknown, test: (part: unknown) => boolean): string[][] {
  if (!isPlain(value) && !Array.isArray(value)) return test(value) ? [[]] : []
  return Object.entries(value).flatMap(([key, part]) => pathsWhere(part, test).map(path => [key, ...path]))
}

export const namesIn = (...objects: Fields[]) => new Set(objects.flatMap(object => Object.keys(object)))

const tidy = (value: unknown) => typeof value === 'string' ? value.trim().replace(/\s+/g, ' ').toLowerCase() : value

/** Whether a server may have made `saved` of what was typed: `'red'` of `'Red '`, or `12` of `'12.'`. */
export function isTidied(typed: unknown, saved: unknown): boolean {
  if (Array.isArray(typed) && Array.isArray(saved)) {
    return typed.length === saved.length && typed.every((item, index) => isTidied(item, saved[index]))
  }
  if (isPlain(typed) && isPlain(saved)) {
    return Object.keys(typed).every(name => name === 'id' || !(name in saved) || isTidied(typed[name], saved[name]))
  }
  const isNumeral = typeof typed === 'string' && typeof saved === 'number' && !!typed
  return isNumeral ? +typed === saved : equal(tidy(typed), tidy(saved))
}

type Match = (item: unknown, other: unknown, isInPlace: boolean) => unknown

const idOf = (item: unknown) => isPlain(item) && item.id
const hasSameId: Match = (item, other) => idOf(item) && idOf(item) === idOf(other)

/** For each item, its index among `others` or -1. Earlier matches go first, and no other is given out twice. */
function pair(items: unknown[], others: unknown[], matches: Match[]): number[] {
  const found = items.map(() => -1)
  const free = new Set(others.keys())
  for (const match of matches) {
    items.forEach((item, index) => {
      if (found[index]! >= 0) return
      for (const at of free) {
        if (!match(item, others[at], at === index && items.length === others.length)) continue
        found[index] = at
        free.delete(at)
        return
      }
    })
  }
  return found
}

/** Where a snapshot's items are in a later state of their array. An app may also have replaced an item with a copy. */
export const traceItems = (earlier: unknown[], later: unknown[]): number[] => pair(earlier, later, [
  (item, other) => identityOf(item) === identityOf(other),
  hasSameId,
  (item, other) => equal(item, snapshot(other)),
  (item, other, isInPlace) => isInPlace && !idOf(item) && !idOf(other),
])

/** Where the items that were sent are in the server's array. A new one has no identifier to go by. */
const findSaved = (sent: unknown[], saved: unknown[]): number[] =>
  pair(sent, saved, [hasSameId, isTidied, (item, _, isInPlace) => isInPlace || !idOf(item)])

/** One part of the values: as it was `sent`, as the server has `saved` it, and as the row had it `before`. */
export interface Versions {
  sent: unknown
  saved: unknown
  before?: unknown
}

/** Whether a part stays as it was sent, though the server has something else. */
export type Keeps = (versions: Versions) => boolean

function mergeItems(mine: unknown[], sent: unknown[], saved: unknown[], before: unknown, keeps?: Keeps): unknown[] {
  const earlier: unknown[] = Array.isArray(before) ? before : []
  const [inMine, inSaved] = [traceItems(sent, mine), findSaved(sent, saved)]
  const inEarlier = pair(sent, earlier, [hasSameId, equal])
  function merged(at: number): unknown {
    const versions = { sent: sent[at], saved: saved[inSaved[at]!], before: earlier[inEarlier[at]!] }
    return merge(mine[inMine[at]!], versions, keeps)
  }
  if (equal(snapshot(mine), sent)) {
    return saved.map((item, index) => inSaved.includes(index) ? merged(inSaved.indexOf(index)) : copy(item))
  }
  const kept = mine.flatMap((item, index) => {
    const at = inMine.indexOf(index)
    if (at >= 0 && inSaved[at]! >= 0) return [merged(at)]
    const isDroppedByServer = at >= 0 && equal(snapshot(item), sent[at])
    return isDroppedByServer ? [] : [item]
  })
  return [...kept, ...copy(saved.filter((_, index) => !inSaved.includes(index)))]
}

/**
 * Gives `mine` what the server has made of each part that has not been edited since it was sent, such as a new line's
 * `id`. Objects and arrays are changed in place, so that they keep their identity.
 */
export function merge(mine: unknown, { sent, saved, before }: Versions, keeps?: Keeps): unknown {
  if (Array.isArray(mine) && Array.isArray(sent) && Array.isArray(saved)) {
    const items = mergeItems(mine, sent, saved, before, keeps)
    mine.splice(0, mine.length, ...items)
  }
  else if (isPlain(mine) && isPlain(sent) && isPlain(saved)) {
    for (const name of namesIn(sent, saved)) {
      const versions = { sent: getOwn(sent, name), saved: getOwn(saved, name), before: partAt(before, [name]) }
      const value = merge(getOwn(mine, name), versions, name === 'id' ? undefined : keeps)
      if (value === undefined && !Object.hasOwn(saved, name)) Reflect.deleteProperty(mine, name)
      else assign(mine, name, value)
    }
  }
  else if (!equal(sent, saved) && equal(snapshot(mine), sent) && !keeps?.({ sent, saved, before })) return copy(saved)
  return mine
}
