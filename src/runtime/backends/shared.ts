// A preset uses nothing that a user could not write, so this folder imports nothing from the rest of the runtime.

/** What `wrap` is told of a call. */
export interface WriteContext {
  action: string
  /** The one that names the row comes last. */
  params: Readonly<Record<string, unknown>>
  name: string
  /** It is a further write of `collection`, so no param names a row. */
  isBulk?: true
}

export interface PageMeta {
  /** How many rows there are on all pages. It is `NaN` where the server pages without counting, as by a cursor. */
  total: number
}

/** Whether a value is a JSON object, and so no array, `FormData` or file. */
export function isObject(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]'
}

/** What a reply holds at a path, if anything. */
export function at(reply: unknown, ...path: string[]): unknown {
  return path.reduce((value, key) => isObject(value) ? value[key] : undefined, reply)
}

export const urlIn = (link: unknown): string | undefined => typeof link === 'string' && link ? link : undefined

/** The server's count, else the number of rows, provided that no link leads to another page. */
export function metaFrom(page: { count: unknown, rows: unknown, links?: unknown[] }): PageMeta {
  const { count, rows, links = [] } = page
  const isCounted = typeof count === 'number' || typeof count === 'string'
  if (isCounted) return { total: Number(count) }
  const isWhole = Array.isArray(rows) && !links.some(Boolean)
  return { total: isWhole ? rows.length : Number.NaN }
}
