import { itemsOf, listsIn, refuse } from './lists'
import type { Query } from './lists'
import { at, isObject } from './shared'

// Feathers parses queries with `qs`, which by default makes an object of a list that is longer or deeper than this.
const MOST_ITEMS = 20
const MOST_KEYS = 5

/** A field, and the items of its list in chunks that are short enough. */
type LongList = [field: string, chunks: unknown[][]]

/** Removes an operator's long lists from a filter, and returns them. */
function takeLongLists(filter: Query, operator: '$in' | '$nin'): LongList[] {
  return Object.entries(filter).flatMap(([field, condition]): LongList[] => {
    const items = itemsOf(at(condition, operator)) ?? []
    if (items.length <= MOST_ITEMS) return []
    filter[field] = { ...condition as Query, [operator]: undefined }
    const chunks = []
    while (items.length) chunks.push(items.splice(0, MOST_ITEMS))
    return [[field, chunks]]
  })
}

/** Limits the branches of an `$or` to the rows whose field is in one of the chunks. */
function narrowed(branches: Query[], [field, chunks]: LongList): Query[] {
  return branches.flatMap(branch => chunks.map(($in) => {
    const { [field]: own = {} } = branch
    if (!isObject(own) || own.$in || branches.length * chunks.length > MOST_ITEMS) {
      refuse([field, '$in'], 'is too complex')
    }
    return { ...branch, [field]: { ...own, $in } }
  }))
}

/** One branch of an `$or` as several with short lists, or as none if an empty `$in` lets it match no row. */
function splitBranch({ ...branch }: Query): Query[] {
  if (Object.values(branch).some(condition => itemsOf(at(condition, '$in'))?.length === 0)) return []
  return takeLongLists(branch, '$in').reduce(narrowed, [branch])
}

/** Whether a value leaves a trace in a URL, as `{ id: undefined }` and `[]` do not. */
function isSent(value: unknown): boolean {
  const parts = isObject(value) ? Object.values(value) : itemsOf(value)
  return parts ? parts.some(isSent) : value !== undefined
}

/** A branch with only an empty `$nin` matches every row, so its `$or` does too. */
const matchesAll = (branch: unknown) => !isSent(branch) && listsIn(branch).some(([path]) => path.at(-1) === '$nin')

/**
 * The same query, in lists that Feathers can read: a long `$in` becomes an `$or` of short ones, and a long `$nin` an
 * `$and`. What is then still too long, or would vanish from the URL and so match other rows, is refused.
 */
export function withShortLists({ ...query }: Query): Query {
  const branches = (itemsOf(query.$or) as Query[] | undefined)?.flatMap(splitBranch)
  if (branches?.length === 0) refuse(['$or'], 'is empty')
  if (branches) query.$or = branches.some(matchesAll) ? undefined : branches
  for (const list of takeLongLists(query, '$in')) {
    query.$or = narrowed(isSent(query.$or) ? Object.values(query.$or as Query[]).filter(isSent) : [{}], list)
  }
  for (const [field, chunks] of takeLongLists(query, '$nin')) {
    query.$and = [...query.$and as Query[] ?? [], ...chunks.map($nin => ({ [field]: { $nin } }))]
  }

  for (const [path, items] of listsIn(query)) {
    const operator = path.at(-1)
    const matchesNothing = !items.length && (operator === '$in' || operator === '$or')
    const losesBranch = operator === '$or' && items.some(matchesAll)
    const isTooDeep = items.length && path.length > MOST_KEYS
    if (matchesNothing) refuse(path, 'is empty')
    if (losesBranch || isTooDeep || items.length > MOST_ITEMS) refuse(path, 'is too complex')
  }
  return query
}
