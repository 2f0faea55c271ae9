import type { ApiDefinition } from '../action/call'
import type { ActionRequest } from '../action/options'
import { tick } from '../base/clock'
import type { ActionApiMethod } from '../base/constants'
import { isPlain } from '../base/value'
import type { DefinedCommit, Planner } from '../commit/call'
import { planners } from '../commit/planners'
import type { ObjectSchema } from '../shape/inspect'
import { completeCreated, planCreated } from './created'
import { outdateDetails, planDetail, planDetailRemoval } from './detail'
import { onlyRow, unwrapper } from './envelopes'
import { bodyEncoder } from './input'
import type { AnyActionOptions } from './options'
import { planRows, rowWritePlanner } from './replies'
import type { Resource } from './resource'
import { followRename, rowKey, rowQueue } from './row'
import { rememberGuess, storableFields } from './sent'
import { watchPut, watchReads } from './warnings'

/** One action of a resource, as a factory has described it. */
export interface Spec {
  resource: Resource
  name: string
  method: ActionApiMethod
  /** What it adds to the row's or the collection's URL, and the whole. */
  path: string
  url: string
  /** Its own options, and the same over those that it inherits. */
  own: AnyActionOptions
  options: AnyActionOptions
  /** It is a write of `collection` other than `create`. */
  isBulk?: true
}

function define({ options, method, url }: Spec, settings: Partial<ActionRequest>, commits: DefinedCommit[]) {
  const { unwrap, wrap, meta, next, input, optimistic, tags, invalidates, ...request } = options
  const definition: ApiDefinition = {
    type: 'api',
    request: { ...request, ...settings, method, url },
    commits: commits.map(commit => ({ ...commit, adapter: 'unwrap' })),
  }
  return definition
}

function defineRead(spec: Spec, commit: DefinedCommit): ApiDefinition {
  const { resource: { name }, options: { tags = [] } } = spec
  const watched = import.meta.dev ? { ...commit, planner: watchReads(commit.planner ?? planners.list.set!) } : commit
  return define(spec, { tags: call => [name, ...typeof tags === 'function' ? tags(call) : tags] }, [watched])
}

function inputOf({ resource: { input }, name, own }: Spec): ObjectSchema | undefined {
  if (own.input) return own.input
  if (name === 'update') return input?.update ?? input?.create
  return name === 'create' ? input?.create : undefined
}

/** With a detail, the write is committed to `current` too. */
function defineWrite(spec: Spec, optimistic: ActionRequest['optimistic'], commit: DefinedCommit): ApiDefinition {
  const { resource: { detail }, options: { invalidates, concurrent = 'queue' } } = spec
  const forDetail: Pick<DefinedCommit, 'mode' | 'planner'> = commit.mode === 'remove'
    ? { mode: 'reset', planner: planDetailRemoval }
    : { mode: 'patch', planner: planDetail(commit.row && commit.planner) }
  const commits = detail ? [commit, { ...commit, ...forDetail, model: 'current' }] : [commit]
  const input = inputOf(spec)
  return {
    ...define(spec, { optimistic, invalidates, concurrent }, commits),
    input,
    wireShape: input ?? detail,
    encodeBody: bodyEncoder(spec, input),
  }
}

const planOneRow: Planner = plan => planners.one.set!({ ...plan, data: onlyRow(plan.data) })

export function rowRead(spec: Spec): ApiDefinition {
  return defineRead(spec, { model: 'current', mode: 'set', transform: unwrapper(spec, 'row'), planner: planOneRow })
}

export function collectionRead(spec: Spec): ApiDefinition {
  const { meta, next } = spec.options
  const definition = defineRead(spec, { model: 'list', mode: 'set', transform: unwrapper(spec, 'list') })
  return { ...definition, meta, next, isCollection: spec.name === 'list' }
}

export function rowWrite(spec: Spec): ApiDefinition {
  const { resource: { param, prepend, detail }, name, method, path, own, options: { optimistic } } = spec
  const row: DefinedCommit['row'] = { key: (call, commit) => rowKey(call, commit, param), isOwnUrl: !path }
  const edits = method === 'PUT' || method === 'PATCH'
  const removes = method === 'DELETE' && !path
  const planner = rowWritePlanner({ isUpdate: edits && !path })
  const commit: DefinedCommit = removes
    ? { model: 'list', mode: 'remove', row }
    : { model: 'list', mode: 'patch', row, planner, options: { prepend }, transform: unwrapper(spec, 'row') }
  // The body of a command, such as the title for a copy, is no value of this row.
  const showsBody = edits || removes || name === 'update' || own.optimistic === true
  const guess = typeof optimistic === 'function' ? optimistic : undefined

  return {
    ...defineWrite(spec, !!guess || (showsBody && !!optimistic), commit),
    queue: call => rowQueue(call, row.key(call, call.commits[0]!) ?? call.context.params[param]),
    accept(call) {
      if (guess || !showsBody) rememberGuess(call, param, guess)
      if (import.meta.dev && method === 'PUT' && !path) watchPut(call)
      return followRename(call, param)
    },
    complete: detail && !removes ? outdateDetails : undefined,
  }
}

/** `get` reads the row again, where the reply is not enough. */
export function create(spec: Spec, get: ApiDefinition): ApiDefinition {
  const { resource, options: { optimistic, concurrent } } = spec
  const { shape, identifier, prepend, detail } = resource
  const input = inputOf(spec)
  const commit: DefinedCommit = {
    model: 'list',
    mode: 'add',
    options: { prepend, upsert: true },
    transform: unwrapper(spec, 'row'),
    planner: planCreated,
  }
  const shown: ActionRequest['optimistic'] = ({ body }) => storableFields(shape, body, input)
  // A create waits for no other, unless the caller has chosen its identifier.
  const queue: ApiDefinition['queue'] = (call) => {
    const { body } = call.context
    return rowQueue(call, (isPlain(body) && body[identifier]) || `\0${tick()}`)
  }
  return {
    ...defineWrite(spec, !!optimistic && (input || detail ? shown : true), commit),
    queue: concurrent ? undefined : queue,
    complete: completeCreated(resource, get),
  }
}

export function collectionWrite(spec: Spec): ApiDefinition {
  const { prepend, detail } = spec.resource
  const options = { prepend, upsert: true }
  const commit: DefinedCommit = { model: 'list', mode: 'add', options, transform: unwrapper(spec), planner: planRows }
  return { ...defineWrite({ ...spec, isBulk: true }, false, commit), complete: detail && outdateDetails }
}
