import { itemsOf, refuse, refuseCommas, rewriting } from './lists'
import type { Query } from './lists'
import { at, metaFrom, urlIn } from './shared'
import type { PageMeta } from './shared'

/** The parameters that are read from their last pair alone, split at commas. */
const COMMA_SEPARATED = /__in$|__range$|^ordering$/

function commaList(name: string, value: unknown): unknown {
  const items = itemsOf(value)?.map(item => item instanceof Date ? item.toJSON() : item)
  if (!items) return value
  if (!items.length && name.endsWith('__in')) refuse([name], 'is empty')
  if (items.some(item => item === null || item === '')) refuse([name], 'has an empty item')
  // `ordering: ['title,-id']` means the same when it is split.
  if (name !== 'ordering') refuseCommas({ [name]: items })
  return items.join() || undefined
}

const withCommaLists = (query: Query): Query => Object.fromEntries(Object.entries(query)
  .map(([name, value]) => [name, COMMA_SEPARATED.test(name) ? commaList(name, value) : value]))

/**
 * Django REST framework, paged or not. End `url` in a slash, as its routers do.
 *
 * @example
 * createResource({ ...django, name: 'tasks', url: '/api/tasks/', shape: taskShape })
 */
export const django = {
  queryFormat: /* @__PURE__ */ rewriting({ arrays: 'repeat', aliases: true }, withCommaLists),
  csrf: { cookie: 'csrftoken', header: 'X-CSRFToken' },
  unwrap: { list: 'results' },
  meta: (reply: unknown): PageMeta => metaFrom({
    count: at(reply, 'count'),
    rows: at(reply, 'results') ?? reply,
    links: [at(reply, 'next'), at(reply, 'previous')],
  }),
  next: (reply: unknown): string | undefined => urlIn(at(reply, 'next')),
  previous: (reply: unknown): string | undefined => urlIn(at(reply, 'previous')),
} as const
