import { $ZodError } from 'zod/v4/core'
import type { $ZodIssue } from 'zod/v4/core'
import { ActionValidationError } from '../base/errors'
import { isPlain, mapValues, own } from '../base/value'
import type { Fields } from '../base/value'
import { extentOf } from '../model/describe'
import { under } from '../shape/check'
import { checkStored, decodeFitting, decodeUnchecked, hasKnownField, pickKnown, rowDecoder } from '../shape/decode'
import { describeIssues } from '../shape/issues'
import { advised } from './advice'
import type { Commit, CommitCall } from './call'

const MOST_BAD_ROWS = 10

const at = (path: PropertyKey[], index?: number) => index === undefined ? path : [...path, index]

function typeOf(value: unknown): string {
  if (value === null) return 'null'
  if (Array.isArray(value)) return 'array'
  return typeof value === 'object' && !isPlain(value) ? value.constructor.name : typeof value
}

function adviceOn({ model, mode, adapter = 'transform' }: Commit, value: unknown): string {
  const keys = isPlain(value) && model.kind !== 'record' ? Object.keys(value) : []
  const wantsArray = model.kind === 'list' && mode === 'set'
  const isEnvelope = keys.length > 0 && (wantsArray || !hasKnownField(model.definition.shape, value as Fields))
  if (!isEnvelope) return `Change the shape, or adapt the reply with \`${adapter}\``
  const named = JSON.stringify(keys.slice(0, 8).map(key => key.slice(0, 40)))
  return `It is an object with the keys ${named}: pick the data out with \`${adapter}\``
}

/**
 * Turns a commit's value into frozen rows, in one pass, or throws where it does not fit. A `stored` value is the
 * caller's own and not the wire's, so it is only checked.
 */
export function decodeValue(
  call: CommitCall, commit: Commit, value: unknown, { stored = false, inPlace = false } = {},
): unknown {
  const { label, settings: { validate = 'strict' }, host, options } = call
  const { model, mode } = commit
  const { shape } = model.definition
  const extent = extentOf(model, mode, commit.options)
  const check = stored ? (row: Fields) => checkStored(shape, row, extent) : rowDecoder(shape, extent, { inPlace })
  const mayBePassedOn = !stored && !!(commit.transform ?? options.transformer?.response)
  const issues: $ZodIssue[] = []
  let badRows = 0
  // Even with validation off, a list has to be an array of objects.
  let isStorable = true

  function report(found: $ZodIssue[], path: PropertyKey[]): void {
    if (badRows < MOST_BAD_ROWS) issues.push(...under(found.slice(0, 100), path))
    badRows++
  }

  function misfit(expected: 'array' | 'object', found: unknown, path: PropertyKey[]): undefined {
    isStorable = false
    const message = `expected ${expected}, received ${typeOf(found)}`
    report([{ code: 'invalid_type', expected, path: [], message }], path)
  }

  function decode(row: unknown, path: PropertyKey[] = [], index?: number): unknown {
    if (!isPlain(row)) return misfit('object', row, at(path, index))
    // Nothing from the wire is frozen: a transform has taken this row from a view.
    if (mayBePassedOn && Object.isFrozen(row)) {
      if (model.owns(row)) return row
      if (checkStored(shape, row, extent).success) return own(pickKnown(shape, row))
    }
    if (validate === 'off') return stored ? row : decodeUnchecked(shape, row)
    if (validate === 'strict' && badRows >= MOST_BAD_ROWS) return undefined
    const checked = check(row)
    if (!checked.success) report(checked.error.issues, at(path, index))
    if (stored) return row
    return checked.success ? checked.data : decodeFitting(shape, row)
  }

  function decodeList(rows: unknown, path: PropertyKey[] = []): unknown {
    if (!Array.isArray(rows)) return misfit('array', rows, path)
    return Object.freeze(rows.map((row, index) => decode(row, path, index)))
  }

  function decodeAll(): unknown {
    if (model.kind === 'one') return decode(value)
    if (model.kind === 'list') return mode === 'set' || Array.isArray(value) ? decodeList(value) : decode(value)
    if (!isPlain(value)) return misfit('object', value, [])
    return Object.freeze(mapValues(value, (rows, key) => decodeList(rows, [key])))
  }

  const decoded = decodeAll()
  if (!issues.length) return decoded

  const subject = stored ? 'what was sent' : 'the reply'
  let message = `${label}: ${subject} does not fit the shape of "${model.name}". ${describeIssues(issues)}`
  if (process.env.NODE_ENV !== 'production') {
    message = stored ? advised(message, 'sent') : `${message}. ${adviceOn(commit, value)}`
  }
  if (validate === 'strict' || !isStorable) {
    throw new ActionValidationError(`${message}.`, { issues, cause: new $ZodError(issues) })
  }
  host.app.logger.warn(`${message}.`)
  return decoded
}
