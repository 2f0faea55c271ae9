import type { $ZodIssue } from 'zod/v4/core'

/** Why a request failed. `request` means that it was refused before it was sent. */
export type ActionApiErrorKind = 'http' | 'network' | 'timeout' | 'parse' | 'limit' | 'request'

/** Messages by dotted path, such as `'address.zip'` or `'tags.0'`. The path `''` is the whole body. */
export type FieldErrors = Record<string, string[]>

type ApiErrorDetails = ErrorOptions & Partial<Omit<ActionApiError, keyof Error>>

/** The request failed. */
export class ActionApiError extends Error {
  override readonly name = 'ActionApiError'
  readonly kind: ActionApiErrorKind = 'request'
  /** The HTTP status, if a reply came. */
  declare readonly status?: number
  /** The HTTP status text, if a reply came. */
  declare readonly statusText?: string
  /** What the server said about a refusal, without store, action or status. It is `undefined` if it said nothing. */
  declare readonly serverMessage?: string
  /** The reply's body, if one came. */
  declare readonly data?: unknown
  /** What is wrong with each field that was sent, under the shape's names. It is `{}` if nothing is known. */
  readonly fields: FieldErrors

  constructor(message: string, { cause, fields = {}, ...details }: ApiErrorDetails = {}) {
    super(message, { cause })
    this.fields = fields
    Object.assign(this, details)
  }
}

/** What an `error` ref holds: any of the store's errors. Only a refusal by the server has a `serverMessage`. */
export type StoreError = Error & Pick<ActionApiError, 'serverMessage'>

/** A transform or a commit failed. The store holds what it held before. */
export class ActionCommitError extends Error {
  override readonly name: string = 'ActionCommitError'
}

/** A value does not fit its model's shape. */
export class ActionValidationError extends ActionCommitError {
  override readonly name = 'ActionValidationError'
  /** Zod's issues, with paths from the root of the value. Checking stops after ten bad rows. */
  readonly issues: $ZodIssue[]

  constructor(message: string, { cause, issues = [] }: ErrorOptions & { issues?: $ZodIssue[] } = {}) {
    super(message, { cause })
    this.issues = issues
  }
}

/** A handler threw something other than one of the store's own errors. */
export class ActionHandlerError extends Error {
  override readonly name = 'ActionHandlerError'
}

/** The call was blocked, because another was running. */
export class ActionConcurrentError extends Error {
  override readonly name = 'ActionConcurrentError'
}

/** The call was aborted by its signal, by a newer call or by `resetStores()`. */
export class AbortError extends Error {
  override readonly name = 'AbortError'
}

export function abortedBy(label: string, { reason }: AbortSignal): AbortError {
  return new AbortError(`${label}: the call was aborted by its signal.`, { cause: reason })
}

type ErrorClass<TError extends Error = Error> = new (message: string, options?: ErrorOptions) => TError

/** The store's errors by name. Subclasses come before their parents. */
export const errorClasses = {
  ActionApiError, ActionValidationError, ActionCommitError, ActionHandlerError, ActionConcurrentError, AbortError,
}

/**
 * Tells whether a value is an instance of one of the classes, or any `Error` when none is given.
 *
 * @example
 * if (isError(error, ActionApiError) && error.status === 404) showNotFound()
 */
export function isError<TClasses extends ErrorClass[]>(
  error: unknown, ...classes: TClasses
): error is TClasses extends [] ? Error : InstanceType<TClasses[number]> {
  return classes.length ? classes.some(Class => error instanceof Class) : error instanceof Error
}

/**
 * Returns the value if it is an instance of the class, and otherwise a new instance with the value as its `cause`. An
 * `ActionApiError` keeps the status and body of a refusal that `$fetch` has thrown.
 */
export function toError(value: unknown): Error
export function toError<TError extends Error>(value: unknown, Class: ErrorClass<TError>): TError
export function toError(value: unknown, Class: ErrorClass = Error): Error {
  if (value instanceof Class) return value
  const error = new Class(messageOf(value), { cause: value })
  const { status, statusText, data } = Object(value)
  const isRefusal = error instanceof ActionApiError && typeof status === 'number'
  return isRefusal ? Object.assign(error, { kind: 'http', status, statusText, data }) : error
}

/** The text of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  const { message = thrown } = Object(thrown) as { message?: unknown }
  return typeof message === 'object' && message ? 'an object was thrown' : String(message)
}

/** Reads a named member of a store, or says which names exist. */
export function memberOf<TMember>(
  members: Record<string, TMember>, key: string, section: string, store: string,
): TMember {
  if (Object.hasOwn(members, key)) return members[key]!
  const known = Object.keys(members).join(', ') || 'none'
  throw new Error(`${section} "${key}" not found in store "${store}". Known keys: ${known}.`)
}
