import { stringify } from 'devalue'
import type { CallRecord } from '../action/host'
import { ESCAPED_PROTO, isPlain, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import type { Model } from '../model/model'
import type { App } from '../store/app'
import type { PackedError, Snapshot } from './snapshot'

export type Records = Map<string, { label: string, read: () => CallRecord }>

type Reducers = Record<string, (value: unknown) => unknown>

/** An API's error body may quote the API's own address. */
function hideHost(value: unknown, host: string): unknown {
  if (typeof value === 'string') return value.replaceAll(`//${host}`, '//server')
  if (Array.isArray(value)) return value.map(item => hideHost(item, host))
  return isPlain(value) ? mapValues(value, item => hideHost(item, host)) : value
}

/** An h3 error body names the request's URL, and in development holds a stack. */
function withoutInternals(body: unknown): unknown {
  if (!isPlain(body)) return body
  const { stack: _stack, url: _url, ...rest } = body
  return rest
}

/** No stack and no cause. */
function packError(error: Error, hiddenHost?: string): PackedError {
  const { name, message, kind, status, statusText, data, fields, issues } = error as Error & Fields
  const hide = (value: unknown) => hiddenHost ? hideHost(value, hiddenHost) : value
  const body = hide(withoutInternals(data))
  const details = { kind, status, statusText, data: body, fields: kind ? hide(fields) : undefined, issues }
  return { name, message, ...Object.fromEntries(Object.entries(details).filter(([, value]) => value !== undefined)) }
}

function isScalar(value: unknown): boolean {
  return value === null || (typeof value !== 'object' && typeof value !== 'function' && typeof value !== 'symbol')
}

/** Most rows are flat, and need no further look. */
function isFlat(value: unknown): boolean {
  if (!isPlain(value)) return false
  for (const key in value) {
    if (key === '__proto__' || !isScalar(value[key])) return false
  }
  return !Object.getOwnPropertySymbols(value).length
}

/**
 * Returns a function that leaves out what would make Nuxt's serializer fail the page. Whatever is fine keeps its
 * identity, and so travels once.
 */
function createPacker(reducers: Reducers, snapshot: Snapshot, report: (path: string) => void) {
  const packed = new Map<unknown, unknown>()
  const path: string[] = []

  function travels(value: unknown): boolean {
    try {
      return value instanceof Date || !!stringify(value, reducers)
    }
    catch {
      return false
    }
  }

  function packFields(value: Fields): unknown {
    const keys = Object.keys(value)
    const items = keys.map(key => pack(value[key], key))
    // The serializer refuses `__proto__` and symbols as keys.
    const escapes = Object.hasOwn(value, '__proto__')
    const hasFitKeys = !escapes && !Object.getOwnPropertySymbols(value).length
    if (hasFitKeys && keys.every((key, index) => Object.is(value[key], items[index]))) return value
    if (escapes) snapshot.escaped = true
    if (Array.isArray(value)) return items
    return Object.fromEntries(keys.map((key, index) => [key === '__proto__' ? ESCAPED_PROTO : key, items[index]]))
  }

  function packInstance(value: unknown): unknown {
    if (travels(value)) return value
    if (value instanceof Map) {
      return new Map([...value].map(([key, item]) => [pack(key, 'key'), pack(item, String(key))]))
    }
    if (value instanceof Set) return new Set([...value].map((item, index) => pack(item, String(index))))
    report(path.join('.'))
  }

  function pack<TValue>(value: TValue, name: string): TValue {
    if (isScalar(value) || isFlat(value)) return value
    if (!packed.has(value)) {
      path.push(name)
      // Set first, so that a cycle ends.
      packed.set(value, value)
      const hasFields = isPlain(value) || Array.isArray(value)
      packed.set(value, hasFields ? packFields(value as Fields) : packInstance(value))
      path.pop()
    }
    return packed.get(value) as TValue
  }

  return pack
}

/** Without pending writes it is the very array that calls have returned, and so travels once. */
function confirmedValueOf(model: Model): unknown {
  return model.table.pendingRows.size || model.pendingChanges.size ? model.confirmedValue() : model.value.value
}

/** Everything that the browser needs to take over, or nothing if no store was used. */
export function packSnapshot(
  app: App, records: Records, reducers: Reducers, serverEndpoint = '',
): Snapshot | undefined {
  if (!app.stores.size) return
  const snapshot: Snapshot = { state: {}, status: {}, calls: {} }
  const pack = createPacker(reducers, snapshot, (path) => {
    const advice = 'Store plain data, or give its class a payload reducer.'
    app.logger.error(`${path} cannot travel to the browser, and is left out. ${advice}`)
  })
  const hiddenHost = /^https?:\/\/([^/]+)/.exec(serverEndpoint)?.[1]
  const errors = new Map<Error, PackedError>()

  function packOnce(error: Error, label: string): PackedError {
    if (!errors.has(error)) errors.set(error, pack(packError(error, hiddenHost), `${label}.error`))
    return errors.get(error)!
  }

  for (const [name, { value: instance }] of app.stores) {
    // A write that is still pending would never be confirmed in the browser.
    snapshot.state[name] = mapValues(instance.models, model => pack(confirmedValueOf(model), model.label))
    for (const { label, scope } of Object.values(instance.models)) {
      if (scope !== undefined) snapshot.scopes = { ...snapshot.scopes, [label]: scope }
    }
    for (const { label, replays, state: { status, error } } of Object.values(instance.runners)) {
      if (!replays) continue
      if (error.value) snapshot.status[label] = packOnce(error.value, label)
      else if (status.value === 'success') snapshot.status[label] = 'success'
    }
  }
  for (const [key, { label, read }] of records) {
    const record = read()
    snapshot.calls[key] = record.error
      ? { error: packOnce(record.error, label) }
      : { age: Math.round(record.age), outcome: pack(record.outcome, label) }
  }
  return snapshot
}
