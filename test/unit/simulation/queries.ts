import { useStoreInfiniteQuery, useStoreQuery } from 'nuxt-shapestore/runtime'
import { PAGE_SIZE, STATUSES, WORDS } from './server'
import { teamsOf } from './setting'

const someFilter = ({ pick }) => pick([{}, {}, { status: pick(STATUSES) }])

const QUERY_STRINGS = {
  plain: () => undefined,
  filtered: ({ pick }) => ({ status: pick(STATUSES) }),
  search: ({ pick }) => ({ q: pick(WORDS) }),
  sorted: random => ({ sort: 'title', ...random.pick([{}, { limit: PAGE_SIZE }]) }),
  paged: ({ pick }) => ({ page: pick([1, 2, 3, 3]), limit: PAGE_SIZE }),
  offset: random => ({ limit: PAGE_SIZE, ...someFilter(random), ...random.pick([{}, { sort: 'title' }]) }),
  cursor: random => ({ limit: PAGE_SIZE, ...someFilter(random) }),
}

const NEXT = {
  offset: (_, headers, pages) => !!headers.get('x-after') && { query: { offset: pages * PAGE_SIZE } },
  cursor: (_, headers) => !!headers.get('x-after') && { query: { after: headers.get('x-after') } },
}

export const isInfinite = ({ kind }) => kind in NEXT

/** The kinds that one mounted query can change between, by its arguments alone. */
export function kindsLike(ask, { kinds }) {
  const isList = kind => kind !== 'row' && !isInfinite({ kind })
  return isList(ask.kind) ? kinds.filter(isList) : [ask.kind]
}

/** An ask is what a query wants: its kind, its team, and a query string or a row's key. */
export function randomAsk({ setting, server }, random, kinds = setting.kinds) {
  const kind = random.pick(kinds)
  const team = random.pick(teamsOf(setting))
  if (kind !== 'row') return { kind, team, query: QUERY_STRINGS[kind](random) }
  return { kind, team, key: random.pick(server.everOf(team)).row[setting.identifier] }
}

export function randomOptions({ chance }) {
  return { ...chance(0.4) && { staleTime: 3_600_000 }, ...chance(0.2) && { keepPrevious: true } }
}

export function paramsOf({ team, key }, { identifier }) {
  return { ...team && { team }, ...key !== undefined && { [identifier]: key } }
}

export function useAsk(store, setting, { ask, options }) {
  const { kind } = ask.value
  const call = () => ({ params: paramsOf(ask.value, setting), query: ask.value.query })
  if (isInfinite(ask.value)) return useStoreInfiniteQuery(store, 'list', call, { ...options, next: NEXT[kind] })
  return useStoreQuery(store, kind === 'row' ? 'get' : 'list', call, options)
}
