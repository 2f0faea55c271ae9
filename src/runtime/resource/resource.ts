import type { References } from '../action/call'
import { paramsOf } from '../http/url'
import { SOLE } from '../model/table'
import { hasField, markedIdentifier } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'
import { currentApp } from '../store/current-app'
import type { AnyActionOptions, AnyOptions, InputShapes } from './options'
import type { SourceFunction } from './source'

/** A resource's options, with their defaults. */
export interface Resource {
  name: string
  shape: ObjectSchema
  detail?: ObjectSchema
  input?: InputShapes
  identifier: string
  single?: boolean
  source?: Record<string, SourceFunction>
  /** Without one, `url` is empty, and `rowUrl` only names the row's param. */
  hasUrl: boolean
  url: string
  /** The params that name a row's parents. */
  parents: readonly string[]
  rowUrl: string
  /** The param of `rowUrl` that names the row. */
  param: string
  scope: readonly string[]
  isScopeImplied: boolean
  version?: string
  prepend?: boolean
  updateMethod: 'PATCH' | 'PUT'
  references?: References
  /** What every action inherits. */
  inherited: AnyActionOptions
}

/** The identifier, unless only the module option can tell. */
export function ownIdentifier({ identifier, shape, single }: AnyOptions): string | undefined {
  if (single) return SOLE
  return identifier ?? markedIdentifier(shape) ?? (hasField(shape, 'id') ? 'id' : undefined)
}

/** Adds a path to a URL, before its query. The path ends in a slash if the URL does. */
export function extendUrl(url: string, path: string): string {
  if (!path) return url
  const [base = '', ...baseQuery] = url.split('?')
  const [added = '', ...addedQuery] = path.split('?')
  const joined = `${base.replace(/\/$/, '')}/${added.replace(/^\//, '')}`
  const extended = base.endsWith('/') ? joined.replace(/\/?$/, '/') : joined
  const query = [...baseQuery, ...addedQuery].join('&')
  return (added ? extended : base) + (query && `?${query}`)
}

/** In `/projects/:id/tasks/:taskId`, `id` belongs to the collection. */
function ownParam(url: string, rowUrl: string, identifier: string): string {
  const parents = paramsOf(url)
  const all = paramsOf(rowUrl)
  const added = all.filter(name => !parents.includes(name))
  if (added.includes(identifier)) return identifier
  return added.at(-1) ?? all.at(-1) ?? identifier
}

export function describeResource(options: AnyOptions, references?: References): Resource {
  const {
    name, shape, detail, input, single, source, url = '', rowUrl: givenRowUrl, scope, version, prepend,
    identifier: _, updateMethod = 'PATCH', optimistic = true, ...inherited
  } = options
  const hasUrl = options.url !== undefined
  if (!hasUrl && !source) throw new TypeError(`${name}: a resource needs a \`url\` or a \`source\`.`)
  if (single && detail) throw new TypeError(`${name}: a single resource has no \`detail\`.`)
  const identifier = ownIdentifier(options) ?? currentApp().options.model?.identifier ?? 'id'
  for (const [option, schema] of Object.entries({ shape, detail })) {
    if (!schema || single || hasField(schema, identifier)) continue
    const advice = process.env.NODE_ENV !== 'production'
      ? ' Mark the one that identifies a row, or set `identifier`.'
      : ''
    throw new TypeError(`${name}: the ${option} has no field "${identifier}".${advice}`)
  }
  const rowUrl = single ? url : givenRowUrl ?? extendUrl(url, `:${identifier}`)
  const param = single ? SOLE : ownParam(url, rowUrl, identifier)
  return {
    name,
    shape,
    detail,
    input,
    identifier,
    single,
    source,
    hasUrl,
    url,
    parents: hasUrl ? paramsOf(url) : scope ?? [],
    rowUrl,
    param,
    scope: scope ?? paramsOf(rowUrl).filter(other => other !== param),
    isScopeImplied: !scope,
    version,
    prepend,
    updateMethod,
    references,
    inherited: { ...inherited, optimistic },
  }
}
