import { $ZodAsyncError } from 'zod/v4/core'
import type { $ZodIssue } from 'zod/v4/core'
import type { ApiDefinition } from '../action/call'
import { ActionApiError } from '../base/errors'
import { isPlain } from '../base/value'
import type { Fields, ParamValue } from '../base/value'
import type { ActionCallContext } from '../commit/call'
import { firstFieldError } from '../http/explanation'
import { fieldErrorsOf } from '../http/field-errors'
import type { Model } from '../model/model'
import { SOLE_KEY } from '../model/table'
import { under } from '../shape/check'
import type { Checked } from '../shape/check'
import { toWire } from '../shape/convert'
import { checkStored, decodeRow } from '../shape/decode'
import type { Extent } from '../shape/decode'
import { isTemporaryAt } from '../shape/fitting'
import { hasField } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'
import { narrowIssues } from '../shape/issues'
import type { EnvelopeOptions } from './options'
import type { Resource } from './resource'

/** The body is checked as the server will get it, so defaults count and every check of a pipe runs. */
function checkBody(input: ObjectSchema, body: Fields, extent: Extent): Checked {
  try {
    return decodeRow(input, toWire(input)(body), extent)
  }
  catch (error) {
    if (!(error instanceof $ZodAsyncError)) throw error
    // A call cannot wait for a refinement. This check passes over it.
    return checkStored(input, body, 'partial')
  }
}

function issuesOf(input: ObjectSchema, body: Fields, extent: Extent): $ZodIssue[] {
  const checked = checkBody(input, body, extent)
  if (checked.success) return []
  // A one-way transform cannot turn its output back into what it reads.
  const isOutput = ({ code, path: [name] }: $ZodIssue) => code === 'invalid_type'
    && typeof name === 'string' && body[name] != null
    && checkStored(input, { [name]: body[name] }, 'partial').success
  return narrowIssues(checked.error.issues).filter(issue => !isTemporaryAt(body, issue.path) && !isOutput(issue))
}

function check(label: string, input: ObjectSchema, body: unknown, extent: Extent): void {
  const issuesIn = (row: unknown) => isPlain(row) ? issuesOf(input, row, extent) : []
  const issues = Array.isArray(body)
    ? body.flatMap((row, index) => under(issuesIn(row), [index]))
    : issuesIn(body ?? {})
  if (!issues.length) return
  const fields = fieldErrorsOf(issues)
  throw new ActionApiError(`${label}: nothing was sent: ${firstFieldError(fields)}.`, { kind: 'request', fields })
}

/** Gives a row its wire form: by `first`, and by `second` for the fields that only that one has. */
function encodeRow(row: unknown, first: ObjectSchema, second: ObjectSchema): unknown {
  if (!isPlain(row) || first === second) return toWire(first)(row)
  const isSecond = ([name]: [string, unknown]) => !hasField(first, name) && hasField(second, name)
  const entries = Object.entries(row)
  return {
    ...toWire(second)(Object.fromEntries(entries.filter(isSecond))) as Fields,
    ...toWire(first)(Object.fromEntries(entries.filter(entry => !isSecond(entry)))) as Fields,
  }
}

/** Checks a read's query, and gives it its wire form. */
export function queryEncoder(label: string, input: ObjectSchema): ApiDefinition['encodeQuery'] {
  return (query) => {
    check(label, input, query, 'whole')
    return toWire(input)(query) as Fields
  }
}

/** No param names a singleton's row, but an envelope may need its `id`, as that of JSON:API does. */
function withSoleId(params: ActionCallContext['params'], model: Model): ActionCallContext['params'] {
  const id = model.table.find(SOLE_KEY, model.scopeIn(name => params[name]))[0]?.confirmed?.id as ParamValue | undefined
  return id === undefined ? params : withLast({ ...params, id }, 'id')
}

function withLast<TValue>(params: Record<string, TValue>, name: string): Record<string, TValue> {
  const { [name]: last, ...others } = params
  return last === undefined ? params : { ...others, [name]: last }
}

interface Write {
  resource: Resource
  name: string
  method: string
  options: EnvelopeOptions
  isBulk?: true
}

/** Checks a body, gives it its wire form, and wraps it. */
export function bodyEncoder(write: Write, input?: ObjectSchema): ApiDefinition['encodeBody'] {
  const { resource, name: action, method, options: { wrap }, isBulk } = write
  const { name, shape, detail = shape, param, references } = resource
  const asSent = (rows: ObjectSchema) => references?.shapeOf(rows) ?? rows
  const encode = (row: unknown) => encodeRow(row, input ?? asSent(detail), asSent(input ? detail : shape))

  return (context, { app, modelOf }, { isParsed }) => {
    const { body: given, params } = app.temporaryIds.swap(context)
    const body = references ? references.toSent(given) : given
    if (input && !isParsed) check(`${name}.${action}`, input, body, method === 'PATCH' ? 'partial' : 'whole')
    if (body === undefined) return undefined
    const encoded = Array.isArray(body) ? body.map(encode) : encode(body)
    if (typeof wrap === 'function') {
      const named = resource.single ? withSoleId(params, modelOf('current')) : withLast(params, param)
      return app.run(() => wrap(encoded, { action, params: named, name, ...isBulk && { isBulk } }))
    }
    const isJson = isPlain(encoded) || Array.isArray(encoded)
    return wrap && isJson ? { [wrap]: encoded } : encoded
  }
}
