import { isObject } from './shared'

export type Query = Record<string, unknown>

/** The items that a query sends for an array or a `Set`. Any other value is no list. */
export function itemsOf(value: unknown): unknown[] | undefined {
  return Array.isArray(value) || value instanceof Set ? [...value].filter(item => item !== undefined) : undefined
}

/** Every list in a query, at any depth, with the keys that lead to it. */
export function listsIn(value: unknown, path: string[] = []): [path: string[], items: unknown[]][] {
  const items = itemsOf(value)
  const entries = Object.entries(items ?? (isObject(value) ? value : {}))
  const below = entries.flatMap(([key, item]) => listsIn(item, [...path, key]))
  return items ? [[path, items], ...below] : below
}

const ADVICE = {
  'is empty': 'The server would take it for no filter. Skip the call, or set `enabled` to false, while it is empty',
  'has an empty item': 'Use a lookup such as `__isnull`, `__gte` or `__lte` for that item',
  'has a comma': 'The server would split the item there. Ask for that item in another way',
  'is too complex': 'Feathers reads 20 items a list, five keys deep. Split the query, or give your own `queryFormat`',
}

/** Fails a call whose query the server would answer with the wrong rows. Production bundles hold no advice. */
export function refuse(path: string[], fault: keyof typeof ADVICE): never {
  const cause = `the list "${path.join('.')}" in \`query\` ${fault}`
  throw new TypeError(process.env.NODE_ENV !== 'production' ? `${cause}. ${ADVICE[fault]}` : cause)
}

/** Servers decode a list before they split it at commas, so no encoding keeps an item's own comma apart. */
export function refuseCommas(query: Query): void {
  for (const [path, items] of listsIn(query)) {
    if (items.some(item => String(item).includes(','))) refuse(path, 'has a comma')
  }
}

/**
 * Has a query format spell what `rewrite` makes of each query. The function is not enumerable, so that the format is
 * still plain data, which a module option must be.
 */
export const rewriting = <const TFormat>(format: TFormat, rewrite: (query: Query) => Query): TFormat =>
  Object.defineProperty(format, 'rewrite', { value: rewrite })
