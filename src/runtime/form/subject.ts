import { unref } from 'vue'
import type { $ZodType } from 'zod/v4/core'
import type { ApiCall, ApiDefinition } from '../action/call'
import type { ActionCallOptions } from '../action/options'
import { resolveCall } from '../action/resolve'
import type { Runner } from '../action/runner'
import { memberOf } from '../base/errors'
import { isRead } from '../http/request'
import { isUnder } from '../model/membership'
import type { Model } from '../model/model'
import { fieldsOf } from '../shape/inspect'
import type { Instance } from '../store/instance'

/** An action that reads one row, and the commit that stores it. */
export interface Reader {
  runner: Runner
  index: number
  model: Model
  url: unknown
}

/** What a form's action is about. */
export interface Subject {
  instance: Instance
  runner: Runner
  /** A handler has none. */
  method?: string
  /** The shape of the body, if the action declares one. */
  input?: $ZodType
  /** The model whose rows the action writes. */
  model?: Model
  /** The action is about one row that exists. */
  isOnRow?: boolean
  /** The values are that row's. They are not if the body shares no field with it. */
  showsRow?: boolean
  reader?: Reader
}

const methodOf = ({ request: { method } }: ApiDefinition, { view }: Instance): string =>
  (typeof method === 'function' ? method(view) : unref(method)).toUpperCase()

const pathOf = (url: string) => url.split('?')[0]!

function readersOf(instance: Instance): Reader[] {
  return Object.values(instance.runners).flatMap((runner) => {
    const { definition } = runner
    if (definition.type !== 'api' || methodOf(definition, instance) !== 'GET') return []
    const index = definition.commits.findIndex(({ model, mode }) =>
      mode === 'set' && instance.modelOf(model).kind === 'one')
    if (index < 0) return []
    return { runner, index, model: instance.modelOf(definition.commits[index]!.model), url: definition.request.url }
  })
}

/** A resource reads a row with `get`. Another store does with the GET of the write's URL, or of one above it. */
function readerOf(instance: Instance, { request: { url }, commits }: ApiDefinition, model?: Model): Reader | undefined {
  const readers = readersOf(instance)
  const get = readers.find(({ runner }) => runner.name === 'get')
  if (commits[0]?.row) return get
  const isAlike = (reader: Reader) => reader.model.definition.shape === model?.definition.shape
  const isAbove = (reader: Reader) => typeof url === 'string' && typeof reader.url === 'string'
    ? isUnder(pathOf(url), pathOf(reader.url))
    : reader === get
  const candidates = get ? [get, ...readers] : readers
  return candidates.find(reader => reader.url === url) ?? candidates.find(reader => isAlike(reader) && isAbove(reader))
}

export function subjectOf(instance: Instance, name: string, schema?: $ZodType): Subject {
  const runner = memberOf(instance.runners, name, 'Action', instance.name)
  const { definition } = runner
  if (definition.type !== 'api') return { instance, runner }
  const method = methodOf(definition, instance)
  if (isRead(method)) {
    const advice = process.env.NODE_ENV !== 'production' ? ' A form needs one that writes.' : ''
    throw new TypeError(`${runner.label} is a ${method} action.${advice}`)
  }

  const { wireShape, commits: [commit] } = definition
  // A PUT needs all of its row, however little the form's own schema checks. A POST takes what that describes.
  const input = definition.input ?? (method === 'POST' ? schema : undefined)
  const models = definition.commits.map(({ model }) => instance.modelOf(model))
  const written = models.find(model => model.definition.shape === wireShape) ?? models[0]
  if (method === 'DELETE') return { instance, runner, method, input, isOnRow: true }
  const isOnRow = method !== 'POST' || !!commit?.row || commit?.mode === 'patch'
  if (!isOnRow || written?.kind === 'record') return { instance, runner, method, input, model: written, isOnRow }

  const reader = readerOf(instance, definition, written)
  const model = reader?.model ?? written
  const isRowField = (field: string) => Object.hasOwn(fieldsOf(model!.definition.shape), field)
  const showsRow = !!model && (!input || Object.keys(fieldsOf(input)).some(isRowField))
  return { instance, runner, method, input, model, isOnRow, showsRow, reader: showsRow ? reader : undefined }
}

/** The call that these options make, bar its body. There is none while a param is missing, say. */
export function callOf({ definition, host, label }: Runner, options: ActionCallOptions): ApiCall | undefined {
  if (definition.type !== 'api') return undefined
  try {
    return resolveCall(host, label, { ...definition, encodeBody: undefined }, options)
  }
  catch {
    // Submitting fails the same way, and so reports why.
    return undefined
  }
}
