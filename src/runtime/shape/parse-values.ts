import { $ZodAsyncError, $ZodEncodeError, $ZodPipe, $ZodTransform, safeParse, safeParseAsync } from 'zod/v4/core'
import type { $ZodCodecDef, $ZodIssue, $ZodType, ParseContextInternal, ParsePayload } from 'zod/v4/core'
import { mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { verdict } from './check'
import type { Checked } from './check'
import { definitionOf, hasCodec, perSchema, typeOf } from './definition'
import { narrowIssues } from './issues'
import { isOutputOf, outputsIn } from './outputs'
import type { Outputs } from './outputs'
import { mapParts, rebuilt } from './rebuild'
import { same } from './rename'

// Zod parses what the wire holds, and a form holds what codecs have decoded. So a form's values are parsed by a copy of
// the schema in which each codec first encodes. All else is left to Zod, and runs forwards as it does for a reply.

export interface ParseOptions {
  /**
   * The row that the values started as, or `{}` for a new one, where they are in the form of the schema's own rows.
   * What a transform has put into that row, and a value of a type that it cannot read, does not go through it again.
   */
  stored?: Fields
}

/** With `isPending`, a check is asynchronous. The values have not passed, and the issues are those known so far. */
export type Parsed = Checked & { isPending?: boolean }

/** What one parse knows, and has met. It travels in Zod's context. */
interface Attempt {
  outputs?: Outputs
  /** How many asynchronous steps a synchronous parse has met. */
  waits: number
  throws: number
}

type Context = ParseContextInternal<$ZodIssue> & { attempt: Attempt }
type Run = (payload: ParsePayload, context: Context) => ParsePayload | Promise<ParsePayload>
type Pipe = Pick<$ZodCodecDef, 'in' | 'out' | 'checks'> & Partial<Pick<$ZodCodecDef, 'transform' | 'reverseTransform'>>

/** A circular value overflows the stack on every branch, so a parse gives up after this many exceptions. */
const MOST_THROWS = 100

/** The message of the issue that keeps later steps from reading a value that is still being checked. */
const PENDING = '\0pending'

const UNCHECKED = { code: 'custom', message: 'Invalid input' } as const

const contextOf = (attempt: Attempt): Context => ({ attempt })

/** The same schema to its parents, which read whether it is optional or a tag, but run in another way. */
const withRun = (schema: $ZodType, run: Run): $ZodType =>
  Object.create(schema, { _zod: { value: Object.create(schema._zod, { run: { value: run } }) } })

/** Leaves the values that `applies` to another schema. */
function except(usual: $ZodType, applies: (value: unknown, attempt: Attempt) => unknown, other: $ZodType): $ZodType {
  return withRun(usual, (payload, context) =>
    (applies(payload.value, context.attempt) ? other : usual)._zod.run(payload, context))
}

const isPostponed = ({ message }: { message?: string }) => message === PENDING

function postpone(payload: ParsePayload, { attempt }: Context, { isFinal = false } = {}): ParsePayload {
  attempt.waits++
  payload.issues.push({ code: 'custom', message: PENDING, input: payload.value, continue: isFinal || undefined })
  return payload
}

/** Turns an exception, or a step that cannot be waited for, into an issue. So the other fields are still checked. */
const guarded = (schema: $ZodType): $ZodType => withRun(schema, (payload, context) => {
  const { attempt } = context
  const { waits } = attempt
  try {
    const result = schema._zod.run(payload, context)
    if (context.async) return result
    // Zod does not notice an asynchronous transform. If this one rejects, `parseValuesAsync` will too.
    if (result instanceof Promise) result.catch(same)
    // A union or a `catch` takes a part that is waited for as having failed, drops its issue, and falls back.
    const isUndecided = result instanceof Promise || (attempt.waits > waits && !result.issues.some(isPostponed))
    return isUndecided ? postpone({ value: payload.value, issues: [] }, context) : result
  }
  catch (error) {
    // While only a refinement is waited for, the value is final, and refinements of the whole may read it.
    const isFinal = !/pipe|transform|union/.test(typeOf(schema)) && attempt.waits === waits
    if (error instanceof $ZodAsyncError) return postpone(payload, context, { isFinal })
    if (++attempt.throws > MOST_THROWS) throw error
    payload.issues.push({ ...UNCHECKED, input: payload.value, params: { error } })
    return payload
  }
})

function withParts(schema: $ZodType, replace: (part: $ZodType) => $ZodType): $ZodType {
  const parts = mapParts(schema, replace, fields => mapValues(fields, replace))
  const definition = definitionOf(schema)
  if (definition.type === 'map') parts.keyType = replace(definition.keyType)
  return Object.keys(parts).length ? rebuilt(schema, parts) : schema
}

/** A schema for what an earlier step has made, which is its ordinary input. */
const forInput: (schema: $ZodType) => $ZodType
  = /* @__PURE__ */ perSchema((schema: $ZodType) => guarded(withParts(schema, forInput)))

const step = (transform: $ZodCodecDef['transform'] = same) => new $ZodTransform({ type: 'transform', transform })

const chain = (...steps: $ZodType[]) =>
  steps.reduce((first, next) => new $ZodPipe({ type: 'pipe', in: first, out: next }))

/** Undoes the codecs in a schema, and runs no check. It throws at a one-way transform. */
function encoded(schema: $ZodType, value: unknown): unknown {
  const result = schema._zod.run({ value, issues: [] }, { direction: 'backward', skipChecks: true })
  return result instanceof Promise ? result.then(({ value }) => value) : result.value
}

function isOneWay(schema: $ZodType, value: unknown): boolean {
  try {
    encoded(schema, value)
    return false
  }
  catch (error) {
    return error instanceof $ZodEncodeError
  }
}

/** Checks a decoded value, encodes it, and reads that as a reply is read. So the checks of both sides run. */
function forCodec(schema: $ZodType, { in: wire, out, transform, reverseTransform, checks }: Pipe): $ZodType {
  const roundTrip = [step(reverseTransform), forValues(wire), step(transform), forInput(out)]
  const refined = (...steps: $ZodType[]) => rebuilt(chain(...steps), { checks })
  const twoWay = refined(forValues(out), step(value => encoded(out, value)), ...roundTrip)
  const present = except(twoWay, value => isOneWay(out, value), refined(...roundTrip))
  // A default on the wire's side stands in for a missing value.
  const takesAbsence = schema._zod.optin && !out._zod.optin
  return takesAbsence ? except(forInput(schema), value => value !== undefined, present) : present
}

function forPipe(schema: $ZodType, { in: first, out }: Pipe): $ZodType {
  const isTransform = (side: $ZodType) => definitionOf(side).type === 'transform'
  // A preprocessor only prepares the form's value. Any other start makes the input of what follows.
  const whole = rebuilt(schema, { in: forValues(first), out: isTransform(first) ? forValues(out) : forInput(out) })
  const end = rebuilt(schema, { in: step(), out: isTransform(out) ? step() : forValues(out) })
  return except(whole, (value, { outputs }) => outputs && isOutputOf(schema, value, outputs), end)
}

function build(schema: $ZodType): $ZodType {
  const definition = definitionOf(schema)
  if (definition.type === 'pipe') {
    const decodes = definition.reverseTransform || hasCodec(definition.out)
    return decodes ? forCodec(schema, definition) : forPipe(schema, definition)
  }
  const copy = withParts(schema, forValues)
  // A prefault is written in the wire's form.
  return definition.type === 'prefault' ? except(copy, value => value === undefined, forInput(schema)) : copy
}

/** A schema for what a form holds. */
const forValues: (schema: $ZodType) => $ZodType
  = /* @__PURE__ */ perSchema((schema: $ZodType) => guarded(build(schema)))

const attemptAt = (schema: $ZodType, { stored }: ParseOptions): Attempt =>
  ({ outputs: stored && outputsIn(schema, stored), waits: 0, throws: 0 })

const unchecked = (): Checked => verdict(undefined, [{ ...UNCHECKED, path: [] }])

function conclude(result: Checked, { waits, throws }: Attempt): Parsed {
  // A union or a `catch` may have passed over the issue of an exception.
  if (result.success && !waits) return throws ? unchecked() : result
  const issues = result.success ? [] : narrowIssues(result.error.issues).filter(issue => !isPostponed(issue))
  return { success: false, isPending: waits > 0, error: { issues } }
}

/**
 * Zod's verdict on a form's values, and what it has parsed them to. A codec's field is decoded in both. A check that
 * throws has failed.
 */
export function parseValues(schema: $ZodType, values: unknown, options: ParseOptions = {}): Parsed {
  const attempt = attemptAt(schema, options)
  try {
    return conclude(safeParse(forValues(schema), values, contextOf(attempt)), attempt)
  }
  catch (error) {
    if (attempt.throws) return unchecked()
    throw error
  }
}

/** As `parseValues`, but waits for asynchronous checks. It rejects if one of them does. */
export async function parseValuesAsync(
  schema: $ZodType, values: unknown, options: ParseOptions = {},
): Promise<Checked> {
  const attempt = attemptAt(schema, options)
  return conclude(await safeParseAsync(forValues(schema), values, contextOf(attempt)), attempt)
}
