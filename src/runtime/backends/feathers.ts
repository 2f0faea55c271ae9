import { withShortLists } from './feathers-query'
import { rewriting } from './lists'
import { at, isObject, metaFrom } from './shared'
import type { PageMeta, WriteContext } from './shared'

/** A service refuses any key that its schema lacks, the identifier too. The URL has it already. */
function withoutIdentifier(body: unknown, { action, params }: WriteContext): unknown {
  if (action !== 'update' || !isObject(body)) return body
  const inUrl = Object.values(params).map(String)
  const repeatsUrl = (key: string) => (key === 'id' || key === '_id') && inUrl.includes(String(body[key]))
  return Object.fromEntries(Object.entries(body).filter(([key]) => !repeatsUrl(key)))
}

function nextPage(reply: unknown): { query: { $skip: number } } | undefined {
  const rows = at(reply, 'data')
  if (!Array.isArray(rows) || !rows.length) return undefined
  const seen = Number(at(reply, 'skip') ?? 0) + rows.length
  return seen < Number(at(reply, 'total')) ? { query: { $skip: seen } } : undefined
}

function previousPage(reply: unknown): { query: { $skip: number } } | undefined {
  const [skip, limit] = [Number(at(reply, 'skip')), Number(at(reply, 'limit'))]
  return skip > 0 && limit > 0 ? { query: { $skip: Math.max(0, skip - limit) } } : undefined
}

/**
 * Feathers over REST, paged or not. Write queries as its own client does: `{ status: { $in: ['open'] } }`.
 *
 * @example
 * createResource({ ...feathers, name: 'tasks', url: '/tasks', shape: taskShape })
 */
export const feathers = {
  queryFormat: /* @__PURE__ */ rewriting({ arrays: 'brackets', objects: 'brackets', aliases: true }, withShortLists),
  unwrap: { list: 'data' },
  wrap: withoutIdentifier,
  meta: (reply: unknown): PageMeta => metaFrom({ count: at(reply, 'total'), rows: at(reply, 'data') ?? reply }),
  next: nextPage,
  previous: previousPage,
} as const
