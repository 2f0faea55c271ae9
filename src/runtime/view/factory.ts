import type { ViewClone } from '../base/constants'
import { copy, isPlain, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import type { ModelDefinitions } from '../model/definition'
import type { Model } from '../model/model'
import type { ViewDefinition, ViewFactory, ViewOptions } from './definition'
import type { ViewHost } from './host'
import { createGroup, createLookup } from './keyed'
import { createLazy } from './lazy'
import type { LazyResolver } from './lazy'
import { createSelect } from './select'
import type { SelectOptions } from './select'

type Resolver = (...values: unknown[]) => unknown

const CLONERS: Record<ViewClone, (value: unknown) => unknown> = {
  shallow: value => Array.isArray(value) ? [...value] : { ...value as Fields },
  deep: copy,
}

function valueOf({ kind, value: { value } }: Model, clone: ViewClone | undefined): unknown {
  if (!clone) return value
  // A record's lists are what its resolver would sort.
  return kind === 'record' && isPlain(value) ? mapValues(value, CLONERS[clone]) : CLONERS[clone](value)
}

function merge(names: string[], resolver?: Resolver, options?: ViewOptions): ViewDefinition {
  return {
    build(host) {
      const models = names.map(host.modelOf)
      const clone = options?.clone ?? (resolver && host.clone)
      if (!resolver) return { read: () => valueOf(models[0]!, clone) }
      return { read: () => resolver(...models.map(model => valueOf(model, clone))) }
    },
  }
}

function listOf(host: ViewHost, name: string): Model {
  const model = host.modelOf(name)
  if (model.kind === 'list') return model
  throw new TypeError(`${model.label} is not a list, so it has no lookup, group or select.`)
}

const INDEX_MAKERS = { lookup: createLookup, group: createGroup }
type IndexKind = keyof typeof INDEX_MAKERS

const indexes = new WeakMap<Model, Map<string, unknown>>()

/** An index is built on first use, and shared by every view of the model. */
function indexOf(kind: IndexKind, model: Model, field = model.identifier): unknown {
  const key = `${kind}:${field}`
  if (!indexes.has(model)) indexes.set(model, new Map())
  const built = indexes.get(model)!
  if (!built.has(key)) built.set(key, INDEX_MAKERS[kind](model.list, field))
  return built.get(key)
}

function indexView(kind: IndexKind, name: string, field?: string): ViewDefinition {
  return {
    build(host) {
      const model = listOf(host, name)
      return { read: () => indexOf(kind, model, field) }
    },
  }
}

function select(name: string, options: SelectOptions<Fields, Fields, unknown> = {}): ViewDefinition {
  return {
    build(host) {
      const { list } = listOf(host, name)
      const context = {
        value: (model: string) => host.modelOf(model).value.value,
        lookup: (model: string, field?: string) => indexOf('lookup', listOf(host, model), field),
        group: (model: string, field: string) => indexOf('group', listOf(host, model), field),
      }
      let selected: (() => unknown) | undefined
      return {
        read() {
          selected ??= host.scoped(() => createSelect(list, options, context))
          return selected()
        },
      }
    },
  }
}

function lazy(name: string, resolver: LazyResolver<unknown, unknown>, initial: unknown): ViewDefinition {
  return { build: host => createLazy(host.modelOf(name).value, resolver, initial, host) }
}

/** The factories do not depend on a store's models; only their types do. */
export const viewFactory = {
  from: (name: string, resolver?: Resolver, options?: ViewOptions) => merge([name], resolver, options),
  merge,
  lookup: (name: string, field?: string) => indexView('lookup', name, field),
  group: (name: string, field: string) => indexView('group', name, field),
  select,
  lazy,
} as unknown as ViewFactory<ModelDefinitions>
