import type { $ZodType } from 'zod/v4/core'
import type { ApiDefinition, BodyKind, ParsedBody } from '../action/call'
import type { AnyCallOptions } from '../action/prepare'
import { resolveCall } from '../action/resolve'
import type { Runner } from '../action/runner'
import { memberOf } from '../base/errors'
import { guessReader, guessWrite } from '../guess/form'
import { encodeQuery } from '../http/query'
import type { Model } from '../model/model'
import { fieldsOf } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'
import type { Instance } from '../store/instance'

export type WriteOptions = AnyCallOptions & ParsedBody & { keepalive?: boolean }

/** An action that reads one row, and the commit that stores it. */
export interface Reader {
  name: string
  definition: ApiDefinition
  index: number
  model: Model
}

/** A write, as a form sees it. */
export interface WriteAction {
  label: string
  /** What it takes. A handler takes a payload. */
  body: BodyKind | 'payload'
  /** The shape of the body, if the action declares one. */
  input?: $ZodType
  /** The rows that it writes, with identifiers in the place of related rows. */
  rows?: { shape: ObjectSchema, identifier: string }
  /** It is about one row that exists. */
  isOnRow?: boolean
  /** The form's values are that row's. They are not if the body shares no field with it. */
  showsRow?: boolean
  /** The store lets in rows that do not fit their shape. */
  isLenient?: boolean
  /** Runs it. Under any rule but `allow`, one form's save could block, end or stand in for another's, so it queues. */
  save: (options: WriteOptions) => Promise<unknown>
}

/** What `holdRow` needs beside. */
export interface RowWriteAction extends WriteAction {
  instance: Instance
  runner: Runner
  model?: Model
  reader?: Reader
}

function readerOf(instance: Instance, write: ApiDefinition, written?: Model): Reader | undefined {
  const candidates = Object.values(instance.runners).flatMap(({ name, definition }): Reader[] => {
    if (definition.type !== 'api') return []
    const index = definition.commits.findIndex(({ model, mode }) =>
      mode === 'set' && instance.modelOf(model).kind === 'one')
    return index < 0 ? [] : [{ name, definition, index, model: instance.modelOf(definition.commits[index]!.model) }]
  })
  if (write.write) return candidates.find(({ name }) => name === 'get')
  return guessReader(instance, write, candidates, written)
}

/** Describes one of a store's writes. `schema` is the form's own. */
export function writeActionOf(instance: Instance, name: string, schema?: $ZodType): RowWriteAction {
  const runner = memberOf(instance.runners, name, 'Action', instance.name)
  const { definition, label } = runner
  function save(options: WriteOptions): Promise<unknown> {
    const rule = options.concurrent ?? (definition.type === 'api' ? definition.request : definition.options).concurrent
    return runner.call({ ...options, concurrent: rule === 'allow' ? rule : 'queue', bind: {} }, { stage: 'mounted' })
  }
  if (definition.type !== 'api') return { instance, runner, label, save, body: 'payload' }
  const write = definition.collection ? definition.write : guessWrite(instance, definition)
  if (!write) {
    const advice = process.env.NODE_ENV !== 'production' ? ' A form needs one that writes.' : ''
    throw new TypeError(`${label} is a GET action.${advice}`)
  }

  // A whole row is needed to replace one, however little the form's own schema checks.
  const input = definition.input ?? (write.body === 'input' ? schema : undefined)
  const action = { instance, runner, label, save, input, ...write }
  if (write.body === 'none') return action
  const models = definition.commits.map(({ model }) => instance.modelOf(model))
  const written = models.find(model => model.definition.shape === definition.wireShape) ?? models[0]
  const mayShowRow = write.isOnRow && written?.kind !== 'record'
  const reader = mayShowRow ? readerOf(instance, definition, written) : undefined
  const model = reader?.model ?? written
  if (!model) return action

  const { identifier } = model
  const shape = definition.references?.shapeOf(model.definition.shape) ?? model.definition.shape
  const isRowField = (field: string) => Object.hasOwn(fieldsOf(shape), field)
  const showsRow = mayShowRow && (!input || Object.keys(fieldsOf(input)).some(isRowField))
  const isLenient = Object.values(instance.runners).some(({ definition: other }) =>
    other.type === 'api' && (other.request.validate ?? instance.app.options.action?.validate ?? 'strict') !== 'strict')
  return { ...action, model, rows: { shape, identifier }, showsRow, isLenient, reader: showsRow ? reader : undefined }
}

/** The call that these options make, bar its body. There is none while a param is missing, say. */
export function callOf({ runner: { definition, host, label }, reader }: RowWriteAction, options: WriteOptions) {
  if (definition.type !== 'api') return undefined
  const withRealIds = { ...options, params: host.app.temporaryIds.swap(options.params) }
  try {
    const call = resolveCall(host, label, { ...definition, encodeBody: undefined }, withRealIds)
    // With no params, only the query tells one row from another, as in `/settings?team=2`.
    const isByQuery = reader && !Object.keys(call.context.params).length
    return Object.assign(call, { rowQuery: isByQuery ? encodeQuery(options.query ?? {}) : '' })
  }
  catch {
    // Saving fails the same way, and so reports why.
    return undefined
  }
}
