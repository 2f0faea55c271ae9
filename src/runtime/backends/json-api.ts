import { refuseCommas, rewriting } from './lists'
import type { Query } from './lists'
import { at, isObject, metaFrom, urlIn } from './shared'
import type { PageMeta, WriteContext } from './shared'

const identifiersIn = (linkage: unknown): unknown =>
  Array.isArray(linkage) ? linkage.map(item => at(item, 'id')) : linkage && at(linkage, 'id')

/** A relationship that has only links says nothing of what it holds, and is left out. */
function flatten(resource: unknown): unknown {
  if (!isObject(resource)) return resource
  const { id, attributes, relationships } = resource
  const related = Object.entries(isObject(relationships) ? relationships : {})
    .map(([name, relationship]) => [name, identifiersIn(at(relationship, 'data'))])
    .filter(([, identifiers]) => identifiers !== undefined)
  return { ...isObject(attributes) && attributes, ...Object.fromEntries(related), id }
}

function rowsIn(document: unknown): unknown {
  const data = at(document, 'data')
  if (data !== undefined) return Array.isArray(data) ? data.map(flatten) : flatten(data)
  // A push may be a resource with no document around it.
  if (at(document, 'type') && at(document, 'id')) return flatten(document)
  // A write may be answered with `meta` alone, which is as good as no reply. Anything else is left for validation.
  return at(document, 'meta') === undefined ? document : undefined
}

/** Only a row's own param names it. Any other is a parent's, even if it is called `id`. */
function identifierOf(own: unknown, { action, params, isBulk }: WriteContext): unknown {
  if (action === 'create' || isBulk) return own
  const [name, value] = Object.entries(params).at(-1) ?? []
  return name === 'id' ? value : own ?? value
}

function toDocument(body: unknown, context: WriteContext): unknown {
  if (!isObject(body)) return body
  const { id: own, ...attributes } = body
  // A draft that started from the zero value has `''` for an identifier.
  const id = identifierOf(own || undefined, context)
  return { data: { type: context.name, ...id !== undefined && { id: String(id) }, attributes } }
}

/** A link is a URL, or an object that has one. */
const linkTo = (page: string, document: unknown): string | undefined =>
  urlIn(at(document, 'links', page, 'href') ?? at(document, 'links', page))

/** The other lists hold names, so `include: ['a,b']` means the same when it is split. */
function checkFilter(query: Query): Query {
  refuseCommas({ filter: query.filter })
  return query
}

/**
 * JSON:API. The store's `name` is the type. A row is a resource's `id`, its attributes, and the identifiers of its
 * relationships. Writing relationships and reading `included` are not covered.
 *
 * @example
 * createResource({ ...jsonApi, name: 'tasks', url: '/tasks', shape: shape(fields, { aliases: 'kebab-case' }) })
 */
export const jsonApi = {
  mediaType: 'application/vnd.api+json',
  queryFormat: /* @__PURE__ */ rewriting({ arrays: 'comma', objects: 'brackets', aliases: true }, checkFilter),
  unwrap: rowsIn,
  wrap: toDocument,
  meta: (document: unknown): PageMeta => metaFrom({
    count: at(document, 'meta', 'total') ?? at(document, 'meta', 'count'),
    rows: at(document, 'data'),
    links: [linkTo('next', document), linkTo('prev', document)],
  }),
  next: (document: unknown): string | undefined => linkTo('next', document),
  previous: (document: unknown): string | undefined => linkTo('prev', document),
} as const
