import type { ApiDefinition, BodyKind } from '../action/call'
import type { ActionRequest } from '../action/options'
import { tick } from '../base/clock'
import type { ActionApiMethod } from '../base/constants'
import { isPlain } from '../base/value'
import type { DefinedCommit, Planner } from '../commit/call'
import { takeRow, takeRows } from '../commit/values'
import { overHttp } from '../http/transport'
import { OWN_ROWS } from '../model/operation'
import type { ObjectSchema } from '../shape/inspect'
import { bulkPlanner, planPendingBulk } from './bulk'
import { completeCreated, planCreated, planPendingCreate } from './created'
import { planDetail } from './detail'
import { onlyRow, unwrapper } from './envelopes'
import { bodyEncoder, queryEncoder } from './input'
import { onCollection, onRow, rowQueue } from './operation'
import type { AnyActionOptions, BulkGuess } from './options'
import { planPendingRow, planRemoval, planRowWrite } from './replies'
import type { Resource } from './resource'
import { guessed, guessFor } from './sent'
import { planSingleWrite } from './single'
import type { SourceFunction } from './source'
import { watchPut, watchReads } from './warnings'

/** One action of a resource, as a factory has described it. */
export interface Spec {
  resource: Resource
  name: string
  method: ActionApiMethod
  /** What it adds to the row's or the collection's URL, and the whole. */
  path: string
  url: string
  /** The function that carries its calls, whose `method` is only nominal. */
  source?: SourceFunction
  /** Its own options, and the same over those that it inherits. */
  own: AnyActionOptions
  options: AnyActionOptions
  /** It is a write of `collection` other than `create`. */
  isBulk?: true
}

type Declare = ApiDefinition['declare']
type PlannedCommit = DefinedCommit & { planner: Planner }

const BODIES: Partial<Record<ActionApiMethod, BodyKind>> = { PATCH: 'changes', PUT: 'row', DELETE: 'none' }

function define(spec: Spec, declare: Declare, settings: Partial<ActionRequest>, commits: PlannedCommit[]) {
  const { resource, options, method, url } = spec
  const { unwrap, wrap, meta, next, previous, input, optimistic, tags, invalidates, ...request } = options
  const definition: ApiDefinition = {
    type: 'api',
    declare,
    transport: overHttp,
    references: resource.references,
    request: { ...request, ...settings, method, url },
    commits: commits.map(commit => ({ ...commit, adapter: 'unwrap' })),
    collection: {
      model: resource.single ? 'current' : 'list',
      parents: resource.parents,
      prepend: resource.prepend,
      unwrap: unwrapper({ resource, name: 'create', options: resource.inherited }, 'row'),
    },
  }
  return definition
}

function inputOf({ resource: { input }, name, own }: Spec): ObjectSchema | undefined {
  if (own.input) return own.input
  if (name === 'list') return input?.query
  if (name === 'update') return input?.update ?? input?.create
  return name === 'create' ? input?.create : undefined
}

function defineRead(spec: Spec, declare: Declare, commit?: PlannedCommit): ApiDefinition {
  const { resource: { name }, options: { tags = [] } } = spec
  const watched = import.meta.dev && commit ? { ...commit, planner: watchReads(commit.planner) } : commit
  const settings: Partial<ActionRequest> = { tags: call => [name, ...typeof tags === 'function' ? tags(call) : tags] }
  const input = inputOf(spec)
  return {
    ...define(spec, declare, settings, watched ? [watched] : []),
    input,
    encodeQuery: input && queryEncoder(`${name}.${spec.name}`, input),
  }
}

interface WriteSpec {
  declare: Declare
  commit?: PlannedCommit
  optimistic: boolean
  isOnRow?: boolean
}

/** With a detail, a write is committed to `current` too. A singleton has no other model. */
function commitsOf({ single, detail }: Resource, commit: PlannedCommit): PlannedCommit[] {
  const planner = single ? planSingleWrite : planDetail
  const how: Partial<PlannedCommit> = commit.mode === 'remove' ? { mode: 'reset' } : { mode: 'patch', planner }
  const toCurrent = { ...commit, ...how, model: 'current' }
  if (single) return [toCurrent]
  return detail ? [commit, toCurrent] : [commit]
}

function defineWrite(spec: Spec, { declare, commit, optimistic, isOnRow = false }: WriteSpec): ApiDefinition {
  const { resource, method, options: { invalidates, concurrent = 'queue' } } = spec
  const commits = commit ? commitsOf(resource, commit) : []
  const input = inputOf(spec)
  return {
    ...define(spec, declare, { optimistic, invalidates, concurrent }, commits),
    input,
    write: { body: BODIES[method] ?? 'input', isOnRow },
    wireShape: input ?? resource.detail,
    encodeBody: bodyEncoder(spec, input),
  }
}

const planOneRow: Planner = plan => takeRow({ ...plan, data: onlyRow(plan.data) })

export function rowRead(spec: Spec): ApiDefinition {
  const transform = unwrapper(spec, 'row')
  const commit: PlannedCommit = { model: 'current', mode: 'set', transform, planner: planOneRow }
  return defineRead(spec, onRow(spec.resource, 'get'), commit)
}

export function collectionRead(spec: Spec): ApiDefinition {
  const { name, path, options: { meta, next, previous } } = spec
  const declare = onCollection('list', name === 'list' || !path ? OWN_ROWS : name)
  const commit: PlannedCommit = { model: 'list', mode: 'set', transform: unwrapper(spec, 'list'), planner: takeRows }
  return { ...defineRead(spec, declare, commit), meta, next, previous }
}

export function rowWrite(spec: Spec): ApiDefinition {
  const { resource, name, method, path, own, options: { optimistic } } = spec
  const edits = method === 'PUT' || method === 'PATCH'
  const removes = method === 'DELETE' && !path
  const kindOfEdit = edits && !path ? 'update' : 'command'
  const options = { prepend: resource.prepend }
  const commit: PlannedCommit = removes
    ? { model: 'list', mode: 'remove', planner: planRemoval }
    : { model: 'list', mode: 'patch', planner: planRowWrite, options, transform: unwrapper(spec, 'row') }
  // The body of a command, such as the title for a copy, is no value of this row.
  const showsBody = edits || removes || name === 'update' || own.optimistic === true
  const guess = typeof optimistic === 'function' ? optimistic : undefined
  const declare = onRow(resource, removes ? 'remove' : kindOfEdit)

  return {
    ...defineWrite(spec, { declare, commit, optimistic: !!guess || (showsBody && !!optimistic), isOnRow: true }),
    queue: call => rowQueue(call, call.operation.target!.key ?? call.operation.target!.name),
    planPending: planPendingRow,
    expect(call) {
      if (import.meta.dev && method === 'PUT' && !path) watchPut(call)
      if (guess) return guessFor(call, guess)
      return showsBody ? call.context.body : undefined
    },
  }
}

/** `get` reads the row again, where the reply is not enough. */
export function create(spec: Spec, get?: ApiDefinition): ApiDefinition {
  const { resource, options: { optimistic, concurrent } } = spec
  const { identifier, prepend } = resource
  const commit: PlannedCommit = {
    model: 'list',
    mode: 'add',
    options: { prepend, upsert: true },
    transform: unwrapper(spec, 'row'),
    planner: planCreated,
  }
  // A create waits for no other, unless the caller has chosen its identifier.
  const queue: ApiDefinition['queue'] = (call) => {
    const { body } = call.context
    return rowQueue(call, (isPlain(body) && body[identifier]) || `\0${tick()}`)
  }
  return {
    ...defineWrite(spec, { declare: onCollection('create', spec.name), commit, optimistic: !!optimistic }),
    queue: concurrent ? undefined : queue,
    planPending: planPendingCreate,
    complete: get && completeCreated(resource, get),
  }
}

export function collectionWrite(spec: Spec): ApiDefinition {
  const options = { prepend: spec.resource.prepend, upsert: true }
  // A delete may answer with the rows that it has removed, and any function may be one.
  const planner = bulkPlanner({ adds: spec.method !== 'DELETE' && !spec.source })
  const commit: PlannedCommit = { model: 'list', mode: 'add', options, transform: unwrapper(spec), planner }
  const declare = onCollection('command', spec.name)
  const { optimistic } = spec.own as BulkGuess<object, object>
  const guess = typeof optimistic === 'function' ? optimistic : undefined
  return {
    ...defineWrite({ ...spec, isBulk: true }, { declare, commit, optimistic: !!guess }),
    planPending: planPendingBulk,
    expect: call => guess && guessed(call, () => guess({ ...call.context, view: call.host.view })),
  }
}

/** An action with an `output` has no commit, whether it is the row's or the collection's. */
export function withOutput(spec: Spec): ApiDefinition {
  if (spec.method === 'GET') return defineRead(spec, onCollection('get', spec.name))
  return defineWrite({ ...spec, isBulk: true }, { declare: onCollection('command', spec.name), optimistic: false })
}
