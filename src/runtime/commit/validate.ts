import { $ZodError } from 'zod/v4/core'
import type { $ZodIssue } from 'zod/v4/core'
import { ActionValidationError } from '../base/errors'
import { isPlain, mapValues, own } from '../base/value'
import { extentOf } from '../model/describe'
import { under } from '../shape/check'
import { checkStored, decodeFitting, decodeRow, decodeUnchecked, describeIssues, hasKnownField, pickKnown } from '../shape/decode'
import type { Commit, CommitCall } from './call'

const MOST_BAD_ROWS = 10

const at = (path: PropertyKey[], index?: number) => index === undefined ? path : [...path, index]

function typeIssue(expected: 'array' | 'object', value: unknown, path: PropertyKey[]): $ZodIssue {
  const received = value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value === 'object' && !isPlain(value) ? value.constructor.name : typeof value
  return { code: 'invalid_type', expected, path, message: `expected ${expected}, received ${received}` }
}

/**
 * Turns a commit's value into frozen rows, in one pass, or throws where it does not fit. A `stored` value is the
 * caller's own and not the wire's, so it is only checked.
 */
export function decodeValue(call: CommitCall, commit: Commit, value: unknown, { stored = false } = {}): unknown {
  const { label, settings: { validate = 'strict' }, host, options } = call
  const { model, mode } = commit
  const { shape } = model.definition
  const extent = extentOf(model, mode, commit.options)
  const issues: $ZodIssue[] = []
  const mayBeStored = commit.transform ?? options.transformer?.response
  let badRows = 0
  // Even with validation off, a list has to be an array of objects.
  let storable = true

  function misfit(expected: 'array' | 'object', found: unknown, path: PropertyKey[]): undefined {
    storable = false
    if (badRows++ < MOST_BAD_ROWS) issues.push(typeIssue(expected, found, path))
  }

  function decode(row: unknown, path: PropertyKey[], index?: number): unknown {
    if (!isPlain(row)) return misfit('object', row, at(path, index))
    // Nothing from the wire is frozen: a transform has taken this row from a view.
    if (!stored && mayBeStored && Object.isFrozen(row)) {
      if (model.owns(row)) return row
      if (checkStored(shape, row, extent).success) return own(pickKnown(shape, row))
    }
    if (validate === 'strict' && badRows >= MOST_BAD_ROWS) return
    const checked = validate === 'off' ? undefined : stored ? checkStored(shape, row, extent) : decodeRow(shape, row, extent)
    if (checked?.success) return stored ? row : checked.data
    if (checked && badRows++ < MOST_BAD_ROWS) issues.push(...under(checked.error.issues.slice(0, 100), at(path, index)))
    return stored ? row : checked ? decodeFitting(shape, row) : decodeUnchecked(shape, row)
  }

  const decodeList = (rows: unknown, path: PropertyKey[] = []) =>
    Array.isArray(rows) ? Object.freeze(rows.map((row, index) => decode(row, path, index))) : misfit('array', rows, path)

  const decoded = model.kind === 'record'
    ? isPlain(value) ? Object.freeze(mapValues(value, (rows, key) => decodeList(rows, [key]))) : misfit('object', value, [])
    : model.kind === 'list' && (mode === 'set' || Array.isArray(value)) ? decodeList(value) : decode(value, [])
  if (!issues.length) return decoded

  const [subject, advice] = stored ? ['what was sent', 'The server accepted it with no reply: have it reply with the row'] : ['the reply', adviceOn(commit, value)]
  const message = `${label}: ${subject} does not fit the shape of "${model.name}". ${describeIssues(issues)}. ${advice}.`
  if (validate === 'strict' || !storable) throw new ActionValidationError(message, { issues, cause: new $ZodError(issues) })
  host.app.logger.warn(message)
  return decoded
}

function adviceOn({ model, mode, adapter = 'transform' }: Commit, value: unknown): string {
  const isEnvelope = isPlain(value) && Object.keys(value).length && model.kind !== 'record'
    && ((model.kind === 'list' && mode === 'set') || !hasKnownField(model.definition.shape, value))
  if (!isEnvelope) return `Change the shape, or adapt the reply with \`${adapter}\``
  return `It is an object with the keys ${JSON.stringify(Object.keys(value).slice(0, 8).map(key => key.slice(0, 40)))}: pick the data out with \`${adapter}\``
}
