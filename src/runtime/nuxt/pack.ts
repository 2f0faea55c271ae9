import { stringify } from 'devalue'
import type { CallRecord } from '../action/host'
import { ESCAPED_PROTO, isPlain, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import type { App } from '../store/app'
import type { PackedError, Snapshot } from './snapshot'

export type Records = Map<string, { label: string, read: () => CallRecord }>

type Reducers = Record<string, (value: unknown) => unknown>

/** No stack and no cause. An h3 error body also names the request's URL, and in development holds a stack. */
function packError(error: Error): PackedError {
  const { name, message, kind, status, statusText, data, issues } = error as Error & Fields
  const body = isPlain(data) ? Object.fromEntries(Object.entries(data).filter(([key]) => key !== 'stack' && key !== 'url')) : data
  return { name, message, ...Object.fromEntries(Object.entries({ kind, status, statusText, data: body, issues }).filter(([, value]) => value !== undefined)) }
}

/** Returns a function that leaves out what would make Nuxt's serializer fail the page. Whatever is fine keeps its identity, and so travels once. */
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

  function packFields(value: Fields): Fields {
    const writable = (): Fields => Array.isArray(value) ? [...value] as never : Object.fromEntries(Object.entries(value))
    // The serializer refuses symbol keys, and `__proto__`.
    let result = Object.getOwnPropertySymbols(value).length ? writable() : value
    for (const key of Object.keys(value)) {
      const item = pack(value[key], key)
      if (Object.is(item, value[key]) && key !== '__proto__') continue
      if (result === value) result = writable()
      if (key === '__proto__') snapshot.escaped = Reflect.deleteProperty(result, key) as true
      result[key === '__proto__' ? ESCAPED_PROTO : key] = item
    }
    return result
  }

  function packInstance(value: unknown): unknown {
    if (travels(value)) return value
    if (value instanceof Map) return new Map([...value].map(([key, item]) => [pack(key, 'key'), pack(item, String(key))]))
    if (value instanceof Set) return new Set([...value].map((item, index) => pack(item, String(index))))
    report(path.join('.'))
  }

  function pack<TValue>(value: TValue, name: string): TValue {
    if (Object(value) !== value && typeof value !== 'symbol') return value
    if (!packed.has(value)) {
      path.push(name)
      // Set first, so that a cycle ends.
      packed.set(value, value).set(value, isPlain(value) || Array.isArray(value) ? packFields(value as Fields) : packInstance(value))
      path.pop()
    }
    return packed.get(value) as TValue
  }

  return pack
}

/** Everything that the browser needs to take over, or nothing if no store was used. */
export function packSnapshot(app: App, records: Records, reducers: Reducers): Snapshot | undefined {
  if (!app.stores.size) return
  const snapshot: Snapshot = { state: {}, status: {}, calls: {} }
  const pack = createPacker(reducers, snapshot, path =>
    app.logger.error(`${path} cannot travel to the browser, and is left out. Store plain data, or give its class a payload reducer.`))
  const errors = new Map<Error, PackedError>()
  const packOnce = (error: Error, label: string) => errors.get(error) ?? errors.set(error, pack(packError(error), `${label}.error`)).get(error)!

  for (const [name, { value: instance }] of app.stores) {
    // A write that is still pending would never be confirmed in the browser.
    snapshot.state[name] = mapValues(instance.models, model => pack(model.ledger.pending.length ? model.valueOf(model.confirmedRows()) : model.value.value, model.label))
    for (const { label, replays, state: { status, error } } of Object.values(instance.runners)) {
      if (replays && (error.value || status.value === 'success')) snapshot.status[label] = error.value ? packOnce(error.value, label) : 'success'
    }
  }
  for (const [key, { label, read }] of records) {
    const record = read()
    snapshot.calls[key] = record.error ? { error: packOnce(record.error, label) } : { age: Math.round(record.age), outcome: pack(record.outcome, label) }
  }
  return snapshot
}
