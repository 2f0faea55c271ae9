import { EVENTS } from '@harlem/core'
import type { InternalStore } from '@harlem/core'
import { effectScope, shallowRef } from 'vue'
import type { ComputedRef, ShallowRef } from 'vue'
import type { Action } from '../action/definition'
import type { ActionHost, Write } from '../action/host'
import { Lanes } from '../action/lanes'
import { Runner } from '../action/runner'
import { memberOf } from '../base/errors'
import { untracked } from '../base/reactivity'
import { mapValues, own } from '../base/value'
import type { Fields } from '../base/value'
import { Model } from '../model/model'
import { createMutations } from '../model/mutations'
import type { Commit } from '../model/mutations'
import type { App } from './app'
import { createComposed } from './compose'
import { define, latest } from './source'
import type { ComposeContext, Source } from './source'
import { createWriter } from './writer'

const SENDER = 'shapestore'

/** Lets an extension of this library get from Harlem's store to the instance behind it. */
export const instances = new WeakMap<object, Instance>()

/** One store in one app. */
export class Instance implements ActionHost {
  /** Detached, so that the store's effects outlive the component that used it first. */
  readonly scope = effectScope(true)
  readonly models: Record<string, Model> = {}
  readonly model: Fields
  readonly view: Record<string, ComputedRef<unknown>>
  readonly runners: Record<string, Runner>
  readonly action: Record<string, Action>
  readonly compose: Record<string, ReturnType<typeof createComposed>>
  /** Harlem's store, with what its extensions returned. */
  readonly harlem: Fields & { destroy: () => void }
  readonly write: (write: Write) => void

  private readonly lanes = new Lanes()
  private readonly commitTo: (model: Model) => Commit
  private internal?: InternalStore<Fields>
  private disposed = false

  constructor(readonly app: App, readonly source: Source, readonly name: string) {
    const { config } = source
    const scoped = <TResult>(work: () => TResult) => this.scope.active ? this.scope.run(work) as TResult : work()
    const definitions = source.definitions ?? scoped(() => define(config))
    const writer = createWriter(this)
    this.write = writer.write
    this.commitTo = writer.commitTo

    for (const [key, definition] of Object.entries(definitions.model)) {
      const { shares } = definition.options
      this.models[key] = new Model(key, `${name}.${key}`, definition, app.options.model?.identifier, shares === undefined ? undefined : this.modelOf(shares))
    }
    this.model = this.mutations(() => this.disposed)
    this.harlem = scoped(() => this.connect())

    const host = { modelOf: this.modelOf, clone: app.options.view?.clone, scoped, whenLive: app.whenLive }
    this.view = mapValues(definitions.view, (definition, key) => {
      const { read, extras } = scoped(() => definition.build(host))
      return Object.assign(this.internal!.getter(key, read), extras)
    })
    this.runners = mapValues(definitions.action, (definition, key) => new Runner(this, key, definition, this.lanes))
    this.action = mapValues(this.runners, runner => runner.action)
    const composed = scoped(() => config.compose?.({ model: this.model, view: this.view, action: this.action } as ComposeContext) ?? {})
    this.compose = mapValues(composed, (_, key) => createComposed(app, composed, key))
  }

  readonly modelOf = (name: string): Model => memberOf(this.models, name, 'Model', this.name)

  readonly emit = (event: string, name: string, payload: unknown, result?: unknown): void => {
    this.app.logger.guard('A Harlem plugin', () => this.internal?.emit(event, SENDER, { name, payload, result }))
  }

  guardedModel(isOver: () => boolean): Fields {
    const { resets } = this.app
    return this.mutations(() => this.disposed || this.app.resets !== resets || isOver())
  }

  /** Ends every call, and forgets every cached result. */
  stop(why: string): void {
    this.lanes.abort(why)
    Object.values(this.runners).forEach(runner => runner.cache.clear())
  }

  reset(): void {
    Object.values(this.runners).forEach(runner => runner.state.reset())
    const models = Object.values(this.models)
    models.forEach(model => model.stableKeys.clear())
    this.write({ confirm: models.map(model => model.change('reset')) })
  }

  dispose(): void {
    this.stop('aborted, because its store has ended')
    this.disposed = true
    this.harlem.destroy()
    this.scope.stop()
  }

  /** Assigning to a model sets it. */
  private mutations(isOver: () => boolean): Fields {
    const section: Fields = {}
    for (const [key, model] of Object.entries(this.models)) {
      const write = this.commitTo(model)
      const commit: Commit = (...mutation) => isOver() || write(...mutation)
      let mutations: Fields | undefined
      Object.defineProperty(section, key, { enumerable: true, get: () => mutations ??= createMutations(() => model, commit), set: value => commit('set', value) })
    }
    return section
  }

  /** Harlem's state has one accessor per model, so that plugins and hydration cannot get around the indexes. */
  private connect(): Instance['harlem'] {
    const state: Fields = {}
    // Harlem deep-copies the state that it finds at the start, for its own `reset`. It gets the defaults, not the server's rows.
    const defaults = mapValues(this.models, model => model.value.value)
    let starting = true
    let copying = false
    for (const [key, model] of Object.entries(this.models)) {
      Object.defineProperty(state, key, {
        enumerable: true,
        // Harlem's hydration deletes the keys that the page lacks; they come back below.
        configurable: true,
        get: () => copying ? defaults[key] : model.value.value,
        // The page's values have been checked, and have passed the hooks, on the server.
        set: value => starting ? this.write({ confirm: [model.change('set', own(value), { silent: true })] }) : this.commitTo(model)('set', value),
      })
    }
    const listeners: { dispose: () => void }[] = []
    const accessors = Object.getOwnPropertyDescriptors(state)
    const link = (internal: InternalStore<Fields>) => {
      instances.set(this.internal = internal, this)
      // Harlem takes its copy between these two events.
      listeners.push(internal.on(EVENTS.ssr.initServer, () => copying = true), internal.on(EVENTS.store.ready, () => copying = false))
      return {}
    }
    // Harlem drops what an extension throws without a word.
    const extensions = (this.source.config.extensions ?? []).map(extension => (internal: InternalStore<Fields>) => {
      let added = {}
      this.app.logger.guard(`${this.name}: an extension`, () => added = extension(internal))
      return added
    })
    const harlem = this.app.harlem.createStore(this.name, state, { extensions: [link, ...extensions], producers: { payload: value => value } })
    starting = false
    listeners.forEach(listener => listener.dispose())
    Object.defineProperties(state, accessors)
    return { ...harlem }
  }
}

export const createInstance = (app: App, source: Source, name: string): Instance => untracked(() => app.run(() => new Instance(app, latest(source), name)))

/** The app's instance of a store, made on first use. */
export function slotOf(app: App, source: Source, name = source.config.name): ShallowRef<Instance> {
  const slot = app.stores.get(name) ?? shallowRef(createInstance(app, source, name))
  if (latest(slot.value.source) !== latest(source)) throw new Error(`Two different stores are named "${name}". Give each its own name.`)
  app.stores.set(name, slot)
  return slot
}
