import { getCurrentInstance, onMounted } from 'vue'
import { tick } from '../base/clock'
import { stableKey } from '../base/key'
import { equal, getOwn, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import type { Written } from '../cache/written'
import { useStage } from '../store/stage'
import { applyChange } from '../model/apply'
import type { Change, Origin } from '../model/change'
import { defaultOf } from '../model/describe'
import { isOtherParent } from '../model/membership'
import type { Model } from '../model/model'
import { unaskedOperation } from '../model/operation'
import { inScope } from '../model/scope'
import { instances } from '../store/instance'
import type { Instance } from '../store/instance'
import { confirmedValues, restoredRows, scopeOfRows, storedScope, withModels } from './contents'
import type { Contents, Models } from './contents'
import { changeOfEdit, editOf, isWrite, replacement, replacements, replay } from './edits'
import type { Edit } from './edits'
import { KeptResults } from './kept-results'

export type { Result } from '../cache/result'
export type { KeptResult, KeptResults, Revision } from './kept-results'

/** A model, as storage sees it. */
export type KeptModel = Pick<Model, 'name' | 'kind' | 'identifier' | 'initial' | 'definition'> & {
  /** The same object for models that share their rows. */
  table: { keyOf: (row: Fields) => unknown }
}

/** The writes of other tabs. `undefined` stands for any number of them that are not known. */
export type MissedWrites = (Edit | undefined)[]

/** `isOld` is for what an earlier visit has stored, in contrast to what another tab just has. */
type RestoreOptions = { sparesQueries: boolean, isOld: boolean }

/** What another tab has learned comes unasked, and perhaps late, as a push does. */
function originOf({ request, scope }: Edit): Origin | undefined {
  if (!request) return undefined
  const now = tick()
  const operation = unaskedOperation({ params: request.params, within: request.within ?? [], scope, since: now })
  return { kind: 'push', operation, sentAt: now, askedAt: now }
}

/** What some models of a store hold, and every change of that, as plain data: the way out to storage, and back in. */
export class Ledger {
  readonly instance: Instance
  readonly #kept: Models
  /** Holds while it changes a model. No one is to hear of that, nor of what it brings about in a linked model. */
  #isRestoring = false

  /** @param store Harlem's store, as an extension gets it */
  constructor(store: object, names?: readonly string[]) {
    const instance = instances.get(store)!
    this.instance = instance
    this.#kept = names ? Object.fromEntries(names.map(name => [name, instance.modelOf(name)])) : instance.models
  }

  get kept(): Record<string, KeptModel> {
    return this.#kept
  }

  /** Whether the store has API actions, and so may have a model that a query fills. */
  get hasRequests(): boolean {
    return Object.values(this.instance.runners).some(({ definition }) => definition.type === 'api')
  }

  /** A local instance with no `id` is named by its place in the page, which the next page gives to another. */
  get isAnonymous(): boolean {
    const { name, storeName } = this.instance
    return name.startsWith(`${storeName}#${getCurrentInstance()?.appContext.config.idPrefix || 'v'}-`)
  }

  /** Waits for hydration, and for that of a lazily hydrated component which is the first to use the store. */
  whenHydrated(callback: () => void): void {
    let stage = useStage()()
    this.instance.app.whenLive(() => stage === 'hydrating' ? onMounted(callback) : callback())
    stage = undefined
  }

  /** The results of the queries that fill the kept models. */
  openResults(): KeptResults {
    return new KeptResults(this.instance, this.#kept)
  }

  /** The confirmed value of every model, kept or not. */
  values(): Fields {
    return confirmedValues(this.instance.models)
  }

  defaults(): Contents {
    return { models: mapValues(this.#kept, defaultOf) }
  }

  /** `base` with what the kept models hold now. */
  contents(base: Contents): Contents {
    return withModels(base, this.#kept)
  }

  /** What the kept models would hold, had they started from `base` and then met the edits. */
  replay(base: Contents, edits: readonly Edit[]): Contents {
    return replay(this.instance.models, this.#kept, base, edits)
  }

  /** The edits that give the kept models these contents. */
  replacements(contents: Contents): Edit[] {
    return replacements(this.#kept, contents)
  }

  /** The edit that gives a model its present value: in place of another, or else as what it has beyond `initial`. */
  editFor(name: string, initial?: unknown): Edit {
    const model = this.instance.modelOf(name)
    const value = model.confirmedValue()
    if (initial === undefined) return replacement(model, value)
    if (model.kind === 'list') {
      const isInitial = (row: Fields) => (initial as Fields[]).some(other => equal(row, other))
      return { name, mode: 'add', rows: (value as Fields[]).filter(row => !isInitial(row)) }
    }
    const isChanged = ([key, item]: [string, unknown]) => !equal(item, getOwn(initial as Fields, key))
    return { name, mode: 'patch', rows: [Object.fromEntries(Object.entries(value as Fields).filter(isChanged))] }
  }

  /** Hears of each confirmed change to the rows of the kept models. */
  subscribe(hear: (edit: Edit) => void): void {
    const { models } = this.instance
    for (const table of new Set(Object.values(this.#kept).map(model => model.table))) {
      table.subscribe({ onFact: change => this.#isRestoring || hear(editOf(change, models, this.#kept)) })
    }
  }

  /** Gives the kept models these contents. One that a query fills keeps its rows, and takes the `missed` writes. */
  restore(contents: Contents, missed: MissedWrites, unsaved: readonly Edit[], options: RestoreOptions): void {
    const { sparesQueries, isOld } = options
    const shown = this.instance.revalidation.results.flatMap(({ users, lists }) => users.size ? lists : [])
    const models = Object.values(this.#kept)
    const spared = models.filter(({ source }) => sparesQueries && source && shown.includes(source))
    this.#applyWrites(missed, unsaved)
    const changes = models.filter(model => !spared.includes(model))
      .flatMap(model => this.#settingOf(model, contents, spared) ?? [])
    this.instance.transact(changes, () => {
      for (const change of changes) {
        const model = this.#kept[change.model]!
        // Or the same rows in another order would reorder the result that it came from.
        model.source = undefined
        this.#restore(model, { ...change, isOld })
        model.list.rows().forEach(row => restoredRows.add(row))
        model.scope = change.kind === 'set' ? change.scope : undefined
      }
    })
  }

  /** Brings this tab's results up to date with other tabs' writes. Its own `unsaved` edits came after those. */
  #applyWrites(writes: MissedWrites, unsaved: readonly Edit[]): void {
    const { revalidation } = this.instance
    const results = revalidation.results.filter(({ call }) => call!.host === this.instance)
    if (!writes.length || !results.length) return
    if (writes.includes(undefined)) revalidation.outdate(results)

    const known = writes.filter((edit): edit is Edit => !!edit && Object.hasOwn(this.#kept, edit.name))
    // One request may have changed several models, and a result is judged by all of those changes.
    const requests = new Map<string, Written>()
    for (const edit of known) {
      const model = this.#kept[edit.name]!
      const change = this.#isOvertaken(edit, unsaved) ? undefined : this.#apply(model, edit)
      const operation = originOf(edit)?.operation
      if (!operation) continue
      const key = stableKey([edit.scope, edit.request])
      const models = [...requests.get(key)?.models ?? [], { model, change, isExact: !!change && !edit.assumed }]
      requests.set(key, { operation, models, moves: true })
    }
    requests.forEach(written => revalidation.note(written))
    for (const edit of unsaved.filter(isWrite)) {
      const model = this.#kept[edit.name]
      if (model && this.#canRepeat(model, edit)) this.#apply(model, edit)
    }
  }

  #restore(model: Model, change: Change): void {
    this.#isRestoring = true
    applyChange(model, change)
    this.#isRestoring = false
  }

  #settingOf(model: Model, contents: Contents, spared: readonly Model[]): Change | undefined {
    const scope = storedScope(contents, model)
    const change = changeOfEdit(model, replacement(model, contents.models[model.name], scope))
    const lists = spared.filter(({ table }) => table === model.table).map(({ list }) => list)
    const held = (fields: Fields) => model.table.find(model.table.keyOf(fields), change.scope)
      .find(row => lists.some(list => list.has(row)))?.confirmed
    const rows = lists.length && change.kind === 'set' ? change.rows.map(row => held(row) ?? row) : change.rows
    const value = model.valueOf(rows)
    const isShown = equal(value, model.confirmedValue()) && inScope(scope, scopeOfRows(model))
    return isShown ? undefined : { ...change, rows, value }
  }

  /** A read that this tab has made since may know better. For a write to the server, the server is then asked. */
  #isOvertaken({ name, request }: Edit, unsaved: readonly Edit[]): boolean {
    const { models } = this.instance
    const isSameTable = (other: string) => models[other]?.table === models[name]!.table
    return unsaved.some(own => own.read && (request ? isSameTable(own.name) : own.name === name))
  }

  /** Whether applying an edit a second time does no more than put it on top. */
  #canRepeat({ table, kind }: Model, { mode, rows }: Edit): boolean {
    if (mode === 'add' && kind === 'list') return rows.every(row => table.keyOf(row) !== undefined)
    return mode === 'add' || mode === 'patch' || mode === 'remove'
  }

  #apply(model: Model, edit: Edit): Change | undefined {
    // A model that no query fills is only set to its stored value.
    const change = this.instance.revalidation.isQueried(model.table) ? this.#changeFor(model, edit) : undefined
    if (!change) return undefined
    this.instance.transact([change], () => this.#restore(model, change))
    return change
  }

  /** What an edit means here, where the model may show another row, filter or parent. Only the server may know. */
  #changeFor(model: Model, edit: Edit): Change | undefined {
    const change: Change = { ...changeOfEdit(model, edit), origin: originOf(edit) }
    const isElsewhere = isOtherParent(model.list.operation, change)
    const replaces = change.kind === 'set' || change.kind === 'clear'
    if (replaces && !change.origin) return isElsewhere ? undefined : change
    if (model.kind === 'list' || change.kind === 'remove') return replaces ? undefined : change

    const key = edit.key ?? edit.shown ?? model.table.keyOf(edit.rows[0])
    if (change.kind === 'clear') return undefined
    if (key === undefined) return isElsewhere ? undefined : change
    return change.kind === 'set' ? { ...change, key } : { ...change, kind: 'patch', key, heldOnly: true }
  }
}
