import type { InternalStore } from '@harlem/core'
import { effectScope, onMounted } from 'vue'
import type { ComputedRef } from 'vue'
import type { Action } from '../action/definition'
import type { ActionHost } from '../action/host'
import { ABANDONED, Queues } from '../action/queues'
import { Runner } from '../action/runner'
import { unpackLists } from '../action/unpack'
import { memberOf } from '../base/errors'
import { untracked } from '../base/reactivity'
import { equal, freezeInPlace, mapValues, own, pageValues } from '../base/value'
import type { Fields } from '../base/value'
import { Revalidation } from '../cache/revalidation'
import { applyChange } from '../model/apply'
import { changeOf } from '../model/describe'
import { Model } from '../model/model'
import { createMutations } from '../model/mutations'
import type { Commit } from '../model/mutations'
import { set } from '../model/set'
import { warnOfOtherShape } from '../model/shares-warning'
import type { AppContext } from './app-context'
import { createComposed } from './compose'
import { define } from './define'
import { createHarlemStore, DEFAULT } from './harlem-store'
import type { Accessor } from './harlem-store'
import { latest } from './source'
import type { ComposeContext, Source } from './source'
import { useStage } from './stage'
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
  /** What the extensions returned. */
  readonly added: Fields = {}
  readonly revalidation: Revalidation
  readonly transact: ActionHost['transact']
  readonly learn: ActionHost['learn']

  /** They run once the app has the store, and may then use others that refer back to it. */
  readonly onReady: (() => void)[] = []
  /** They run when its models have been reset. */
  readonly onReset: (() => void)[] = []

  readonly #queues = new Queues()
  readonly #commitTo: (model: Model) => Commit
  readonly #disconnect: () => void
  #internal?: InternalStore<Fields>
  #disposed = false

  constructor(readonly app: AppContext, readonly source: Source, readonly name: string) {
    const { config } = source
    const scoped = <TResult>(work: () => TResult) => this.scope.active ? this.scope.run(work) as TResult : work()
    const definitions = source.definitions ?? scoped(() => define(config))
    const writer = createWriter(this)
    this.revalidation = new Revalidation(this)
    this.transact = writer.transact
    this.learn = writer.learn
    this.#commitTo = writer.commitTo

    for (const [key, definition] of Object.entries(definitions.model)) {
      const { shares } = definition.options
      const shared = shares === undefined ? undefined : this.modelOf(shares)
      const model = new Model(key, `${name}.${key}`, definition, app.options.model?.identifier, shared)
      if (import.meta.dev && shared) warnOfOtherShape(model, shared, app.logger)
      this.models[key] = model
      applyChange(model, changeOf(model, 'reset'))
    }
    this.model = this.#mutations(() => this.#disposed)
    app.page.takeLists?.().forEach(unpackLists)
    this.#disconnect = scoped(() => this.#connect())

    const host = {
      modelOf: this.modelOf,
      clone: app.options.view?.clone,
      scoped,
      whenLive: app.whenLive,
      onReset: (callback: () => void) => this.onReset.push(callback),
    }
    this.view = mapValues(definitions.view, (definition, key) => {
      const { read, extras } = scoped(() => definition.build(host))
      return Object.assign(this.#internal!.getter(key, read), extras)
    })
    this.runners = mapValues(definitions.action, (definition, key) => new Runner(this, key, definition, this.#queues))
    this.action = mapValues(this.runners, runner => runner.action)
    const context = { model: this.model, view: this.view, action: this.action } as ComposeContext
    const composed = scoped(() => config.compose?.(context) ?? {})
    this.compose = mapValues(composed, (_, key) => createComposed(app, composed, key))
  }

  get storeName(): string {
    return this.source.config.name
  }

  readonly modelOf = (name: string): Model => memberOf(this.models, name, 'Model', this.name)

  readonly emit = (event: string, name: string, payload: unknown, result?: unknown): void => {
    this.app.logger.guard('A Harlem plugin', () => this.#internal?.emit(event, SENDER, { name, payload, result }))
  }

  guardedModel(isOver: () => boolean): Fields {
    const { resets } = this.app
    return this.#mutations(() => this.#disposed || this.app.resets !== resets || isOver())
  }

  abortReads(): void {
    this.#queues.abort(ABANDONED, this.#queues.all().filter(({ call }) => call.read))
  }

  /** Ends every call, and forgets every cached result. */
  stop(why: string): void {
    this.#queues.abort(why)
    this.revalidation.stop()
    Object.values(this.runners).forEach(({ results }) => results.byKey.forEach(result => result.drop()))
  }

  reset(): void {
    Object.values(this.runners).forEach(runner => runner.state.reset())
    this.learn(Object.values(this.models).map(model => ({ change: changeOf(model, 'reset') })))
    this.onReset.forEach(callback => callback())
  }

  dispose(): void {
    this.stop('aborted, because its store has ended')
    this.#disposed = true
    this.#disconnect()
    this.scope.stop()
  }

  /** Assigning to a model sets it. */
  #mutations(isOver: () => boolean): Fields {
    const section: Fields = {}
    for (const [key, model] of Object.entries(this.models)) {
      const write = this.#commitTo(model)
      const commit: Commit = (...mutation) => isOver() || write(...mutation)
      let mutations: Fields | undefined
      Object.defineProperty(section, key, {
        enumerable: true,
        get() {
          mutations ??= createMutations(() => model, commit)
          return mutations
        },
        set: value => commit('set', value),
      })
    }
    return section
  }

  #connect(): () => void {
    const accessors = mapValues(this.models, (model): Accessor => ({
      get: () => model.value.value,
      set: (value, starting) => {
        if (starting) this.#startWith(model, value)
        else this.#commitTo(model)(value === DEFAULT ? 'reset' : 'set', value)
      },
    }))
    return createHarlemStore(this.app, this.name, accessors, [internal => this.#extend(internal)])
  }

  /** The page's values have been checked, and have passed the hooks, on the server. */
  #startWith(model: Model, value: unknown): void {
    // An empty single model's zero value is no row, and must not replace a shared one whose identifier is 0.
    if (model.kind === 'one' && equal(value, model.initial)) return
    if (this.app.page.isRevoked?.(this.name)) {
      // Vue only takes the last user's HTML away if it first hydrates with their rows. No one else hears of those.
      if (useStage()() !== 'hydrating') return
      onMounted(() => this.transact([], () => set(model, changeOf(model, 'reset'), {})))
    }
    const owned = pageValues.has(value as object) ? freezeInPlace(value) : own(value)
    // Models that share their rows may show different parents.
    const scope = this.app.page.scopeOf?.(model.label)
    this.learn([{ change: { ...changeOf(model, 'set', owned, { silent: true }), scope } }])
    if (scope !== undefined) model.scope = scope
  }

  #extend(internal: InternalStore<Fields>): Fields {
    this.#internal = internal
    instances.set(internal, this)
    for (const extension of this.source.config.extensions ?? []) {
      // Harlem would drop what an extension throws without a word.
      this.app.logger.guard(`${this.name}: an extension`, () => Object.assign(this.added, extension(internal)))
    }
    return {}
  }
}

/** The names of the stores that are being set up. That is synchronous, so it never spans two apps. */
const starting = new Set<string>()

export function createInstance(app: AppContext, source: Source, name: string): Instance {
  if (starting.has(name)) {
    const advice = process.env.NODE_ENV !== 'production' ? ' In its sections, use the arguments that they get.' : ''
    throw new Error(`The store "${name}" was used while it was being set up.${advice}`)
  }
  starting.add(name)
  try {
    return untracked(() => app.run(() => new Instance(app, latest(source), name)))
  }
  finally {
    starting.delete(name)
  }
}
