import { stringify } from 'devalue'
import type { CallRecord } from '../action/host'
import { ESCAPED_PROTO, isPlain, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { withoutHost, withoutSecrets } from '../http/secrets'
import type { Model } from '../model/model'
import type { App } from '../store/app'
import { hostOf } from './options'
import { packLists } from './pack-lists'
import type { PackedError, Snapshot } from './snapshot'

export type Records = Map<string, { label: string, read: () => CallRecord }>

type Reducers = Record<string, (value: unknown) => unknown>

/** No stack and no cause, and no echo of the request: an h3 error body names its URL. */
function packError(error: Error, hiddenHost?: string): PackedError {
  const { name, message, kind, status, statusText, serverMessage, data, fields, issues } = error as Error & Fields
  const said = { serverMessage, data: withoutSecrets(data), fields: kind ? fields : undefined }
  const details = { kind, status, statusText, ...withoutHost(said, hiddenHost) as Fields, issues }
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

/** Packing a shorter list saves nothing. */
const SHORTEST_PACKED = 8

/** What the store holds is frozen. Any other array is the app's own, and may be reactive or sparse. */
function isFlatList(value: unknown): value is readonly Fields[] {
  return Array.isArray(value) && value.length >= SHORTEST_PACKED && Object.isFrozen(value) && [...value].every(isFlat)
}

/**
 * `pack` leaves out what would make Nuxt's serializer fail the page, and sets lists of flat rows aside for `finish`.
 * Whatever else is fine keeps its identity, and so travels once.
 */
function createPacker(reducers: Reducers, snapshot: Snapshot, others: unknown[], report: (path: string) => void) {
  // `useAsyncData(() => books.action.list())` has put `{ list }` into the page, and packing would add a second copy.
  const elsewhere = new Set(others.flatMap(value => isPlain(value) ? Object.values(value) : [value]))
  const lists = new Map<Fields[], readonly Fields[]>()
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

  function packObject(value: unknown): unknown {
    if (!isPlain(value) && !Array.isArray(value)) return packInstance(value)
    if (elsewhere.has(value) || !isFlatList(value)) return packFields(value as Fields)
    const list: Fields[] = []
    lists.set(list, value)
    return list
  }

  function pack<TValue>(value: TValue, name: string): TValue {
    if (isScalar(value)) return value
    if (isFlat(value)) {
      elsewhere.add(value)
      return value
    }
    if (!packed.has(value)) {
      path.push(name)
      // Set first, so that a cycle ends.
      packed.set(value, value)
      packed.set(value, packObject(value))
      path.pop()
    }
    return packed.get(value) as TValue
  }

  const finish = () => lists.size ? { ...snapshot, lists: packLists(lists, elsewhere) } : snapshot
  return { pack, finish }
}

/** Without pending writes it is the very array that calls have returned, and so travels once. */
function confirmedValueOf(model: Model): unknown {
  return model.table.pendingRows.size || model.pendingChanges.size ? model.confirmedValue() : model.value.value
}

/** Everything that the browser needs to take over, or nothing if no store was used. `others` are in the page too. */
export function packSnapshot(
  app: App, records: Records, reducers: Reducers, serverEndpoint = '', others: unknown[] = [],
): Snapshot | undefined {
  if (!app.stores.size) return
  const snapshot: Snapshot = { state: {}, status: {}, calls: {} }
  const { pack, finish } = createPacker(reducers, snapshot, others, (path) => {
    const advice = 'Store plain data, or give its class a payload reducer.'
    app.logger.error(`${path} cannot travel to the browser, and is left out. ${advice}`)
  })
  const hiddenHost = hostOf(serverEndpoint)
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
  return finish()
}
