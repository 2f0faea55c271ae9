import type { NextPage } from '../action/options'
import type { Fields } from '../base/value'
import type { Result } from '../cache/result'
import type { Table } from '../model/table'

export type Direction = 'next' | 'previous'

/** The way to a page: what it adds to the query's call, or the query of its URL. */
export type Link = NextPage & { search?: string }

export interface Page extends Partial<Record<Direction, Link>> {
  asked: Link
  /** The page that the query's own call gets is 1, and the one before it is 0. */
  number: number
  /** For each commit, the identifiers of the rows that it brought. */
  keys: unknown[][]
}

/** What is cached beside an infinite query's rows. It travels in the server's page, and is a stored format. */
export interface Progress {
  /** Those that are held, in order. */
  pages: Page[]
  /** The ways back to dropped pages that no reply links to, nearest last. */
  dropped: Record<Direction, Link[]>
}

export const OPPOSITE = { next: 'previous', previous: 'next' } as const

export const progressOf = (result: Result) => result.outcome.value?.paging as Progress | undefined

/** For what comes from storage. */
export function isProgress(value: unknown): value is Progress {
  const { pages, dropped } = Object(value) as Partial<Progress>
  const lists = [pages, dropped?.next, dropped?.previous]
  return lists.every(Array.isArray) && pages!.length > 0 && pages!.every(page => page?.asked && page.keys)
}

export const edgeOf = <TItem>(items: readonly TItem[], side: Direction) => items.at(side === 'next' ? -1 : 0)

/** The way to the page beyond those that are held, if there is one. */
export function linkOf(progress: Progress | undefined, side: Direction): Link | undefined {
  return progress && (edgeOf(progress.pages, side)?.[side] ?? progress.dropped[side].at(-1))
}

export const keysIn = (pages: Page[], commit: number): unknown[] => pages.flatMap(({ keys }) => keys[commit] ?? [])

/** Reverses a list for `previous`, so that the code below always works towards the end. It is its own inverse. */
function towards<TItem>(side: Direction, items: readonly TItem[]): TItem[] {
  return side === 'next' ? [...items] : [...items].reverse()
}

/** Adds a page on one side, and past `maxPages` drops those on the other. */
export function withPage({ pages, dropped }: Progress, page: Page, side: Direction, maxPages: number): Progress {
  const far = OPPOSITE[side]
  const kept = [...towards(side, pages), page]
  const behind = [...dropped[far]]
  while (kept.length > maxPages) {
    const { asked } = kept.shift()!
    if (!kept[0]![far]) behind.push(asked)
  }
  const ahead = edgeOf(pages, side)?.[side] ? dropped[side] : dropped[side].slice(0, -1)
  return { pages: towards(side, kept), dropped: { ...dropped, [side]: ahead, [far]: behind } }
}

interface Merge {
  table: Table
  side: Direction
  /** The identifiers that the pages had before, and those that they have now if some were dropped. */
  paged: unknown[]
  kept?: unknown[]
  /** The side at which new rows are inserted. */
  insertsAt?: Direction
}

/** Adds a page's rows to those that are held. A row that is in both keeps its place, with its new value. */
export function merged(held: readonly Fields[], page: readonly Fields[], merge: Merge): readonly Fields[] {
  const { table, side, kept, insertsAt } = merge
  const [paged, brought] = [new Set(merge.paged), new Set(page.map(row => table.keyOf(row)))]
  const isPaged = (row: Fields) => !insertsAt || paged.has(table.keyOf(row))
  // An inserted row stays at its end of the list, until a page tells its real place.
  const rows = towards(side, held).filter(row => isPaged(row) || !brought.has(table.keyOf(row)))
  const inserted = insertsAt === side ? rows.splice(rows.findLastIndex(isPaged) + 1) : []
  const all = [...rows, ...towards(side, page), ...inserted]
  const unique = [...new Map(all.map(row => [table.keyOf(row) ?? {}, row])).values()]
  return Object.freeze(towards(side, kept ? unique.slice(startOf(unique, kept, table)) : unique))
}

/** Where the pages that are kept begin. Rows with no identifier can only be counted. */
function startOf(rows: Fields[], kept: unknown[], table: Table): number {
  if (kept.includes(undefined)) return -kept.length
  const keys = new Set(kept)
  const start = rows.findIndex(row => keys.has(table.keyOf(row)))
  return start < 0 ? rows.length : start
}
