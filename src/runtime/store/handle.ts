import { isRef } from 'vue'
import type { ShallowRef } from 'vue'
import type { Fields } from '../base/value'
import type { StoreSource } from './app'
import type { Instance } from './instance'
import { latest } from './source'
import { createTriggers } from './triggers'

type Section = 'model' | 'view' | 'action' | 'compose'

/** What is behind a store that users hold. */
export interface Origin {
  source: StoreSource
  /** Finds the instance. */
  locate: () => ShallowRef<Instance>
  /** Whether the store stands for one local instance. */
  fixed?: boolean
}

export const origins = new WeakMap<object, Origin>()

/**
 * Stands for whatever `find` returns at the moment of use, and so do the refs and functions read from it. A module
 * that keeps one in a variable is shared by every visitor, and must not be tied to the first.
 */
function standIn(find: () => object, callable: boolean, member = membersOf(find)): object {
  return new Proxy(callable ? () => {} : {}, {
    get: (_, key) => member(key),
    set: (_, key, value) => Reflect.set(find(), key, value),
    has: (_, key) => key in find(),
    ownKeys: () => Object.keys(find()),
    getOwnPropertyDescriptor: (_, key) => Object.hasOwn(find(), key)
      ? { value: member(key), enumerable: true, configurable: true, writable: true }
      : undefined,
    apply: (_, __, args) => (find() as (...args: unknown[]) => unknown)(...args),
  })
}

function membersOf(find: () => object): (key: string | symbol) => unknown {
  const members = new Map<PropertyKey, object>()
  return (key) => {
    if (members.has(key)) return members.get(key)
    const owner = find()
    const value: unknown = Reflect.get(owner, key)
    const isTiedToApp = isRef(value) || (typeof value === 'function' && !isRef(owner))
    if (!isTiedToApp || !Object.hasOwn(owner, key)) return value
    members.set(key, standIn(() => Reflect.get(find(), key), typeof value === 'function'))
    return members.get(key)
  }
}

/** Vue asks any object for these, also where there is no app. */
const isVueFlag = (key: string) => key.startsWith('__v_')

function sectionOf({ source, locate }: Origin, section: Section): object {
  const find = (): Fields => locate().value[section]
  const members = new Map<string, object>()
  const callable = section === 'action' || section === 'compose'

  function has(key: string): boolean {
    // Where the names are known without an app, a member can be taken at module level too.
    const definitions = section === 'compose' ? undefined : latest(source).definitions?.[section]
    if (definitions) return Object.hasOwn(definitions, key)
    return !isVueFlag(key) && Object.hasOwn(find(), key)
  }

  return standIn(find, false, (key) => {
    if (typeof key !== 'string' || !has(key)) return
    if (!members.has(key)) members.set(key, standIn(() => find()[key] as object, callable))
    return members.get(key)
  })
}

/** A store as users hold it. It has no state: each use finds the instance anew. */
export function createHandle(origin: Origin): object {
  const { source, locate } = origin
  const own: Fields = { name: source.config.name, ...createTriggers(() => locate().value) }
  for (const section of ['model', 'view', 'action', 'compose'] as const) own[section] = sectionOf(origin, section)

  const added = membersOf(() => locate().value.added)
  const isProbe = (key: string) => isVueFlag(key) || key === 'then'
  const isAdded = (key: string | symbol) => typeof key === 'string' && !(key in own) && !isProbe(key)
  const handle = source.config.extensions?.length
    ? new Proxy(own, { get: (_, key) => isAdded(key) ? added(key) : Reflect.get(own, key) })
    : own
  origins.set(handle, origin)
  return handle
}
