import { tick } from '../base/clock'
import { equal } from '../base/value'
import type { Fields } from '../base/value'
import { applyChange } from '../model/apply'
import { inScope } from '../model/change'
import type { Change, Origin } from '../model/change'
import { isOtherParent } from '../model/membership'
import type { Model } from '../model/model'
import type { Instance } from '../store/instance'
import { scopeOfRows, showScope, storedScope } from './contents'
import type { Contents, Models } from './contents'
import { changeOfEdit, replacement } from './edits'
import type { Edit } from './edits'
import { isWrite } from './write-log'
import type { MissedWrites } from './write-log'

function originOf({ request, scope }: Edit): Origin | undefined {
  const now = tick()
  return request && { kind: 'write', address: { ...request, scope, query: {}, since: now }, sent: now, asked: now }
}

/** A request may have changed several models, and whether a result is still true depends on all of those changes. */
function byRequest(edits: readonly Edit[]): Edit[][] {
  const groups: Edit[][] = []
  for (const edit of edits) {
    const last = groups.at(-1)
    const continuesLast = !!last && last[0]!.scope === edit.scope && equal(last[0]!.request, edit.request)
    if (continuesLast) last.push(edit)
    else groups.push([edit])
  }
  return groups
}

/** Puts what the storage holds into a store's models. */
export class Restorer {
  /** Holds while it changes a model. That is not to be stored again, nor is what it brings about in a linked model. */
  isRestoring = false

  constructor(private readonly instance: Instance, private readonly kept: Models) {}

  /** The kept models that show the result of a query. */
  filledByQueries(): Model[] {
    const shown = [...this.instance.app.cache.results].flatMap(({ users, lists }) => users.size ? lists : [])
    return Object.values(this.kept).filter(({ source }) => source && shown.includes(source))
  }

  /** Sets the kept models, apart from those that are `spared` and their rows. */
  setModels(contents: Contents, spared: readonly Model[]): void {
    const models = Object.values(this.kept).filter(model => !spared.includes(model))
    const changes = models.flatMap(model => this.#settingOf(model, contents, spared) ?? [])
    this.instance.transact(changes, () => {
      for (const change of changes) {
        const model = this.kept[change.model]!
        // Or the same rows in another order would reorder the result that it came from.
        model.source = undefined
        this.#restore(model, change)
        showScope(model, change.kind === 'set' ? change.scope : undefined)
      }
    })
  }

  /** Brings this tab's results up to date with other tabs' writes. Its own `unsaved` edits came after those. */
  applyWrites(writes: MissedWrites, unsaved: readonly Edit[]): void {
    const { app, revalidation } = this.instance
    const results = [...app.cache.results].filter(({ call }) => call?.host === this.instance)
    if (!writes.length || !results.length) return
    if (writes.includes(undefined)) revalidation.outdate(results.filter(({ gone }) => !gone.value))

    const known = writes.filter((edit): edit is Edit => !!edit && Object.hasOwn(this.kept, edit.name))
    for (const edits of byRequest(known)) this.#applyRequest(edits, unsaved)
    for (const edit of unsaved.filter(isWrite)) {
      const model = this.kept[edit.name]
      if (model && this.#canRepeat(model, edit)) this.#apply(model, edit)
    }
  }

  #applyRequest(edits: readonly Edit[], unsaved: readonly Edit[]): void {
    const { revalidation, storeName } = this.instance
    const commits = edits.map((edit) => {
      const model = this.kept[edit.name]!
      return { model, change: this.#isOvertaken(edit, unsaved) ? undefined : this.#apply(model, edit) }
    })
    const address = originOf(edits[0]!)?.address
    if (!address) return
    const isExact = !edits.some(({ assumed }) => assumed)
    const end = revalidation.begin()
    end({ storeName, address, commits, isExact, moves: true })
  }

  #restore(model: Model, change: Change): void {
    this.isRestoring = true
    applyChange(model, change)
    this.isRestoring = false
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

  /** Whether a query shows rows of a model, or is about to. Any other model is only set to its stored value. */
  #isQueried({ table }: Model): boolean {
    return [...this.instance.app.cache.results].some(({ users, call }) => {
      return users.size > 0 && call?.commits.some(({ model }) => model.table === table)
    })
  }

  #apply(model: Model, edit: Edit): Change | undefined {
    const change = this.#isQueried(model) ? this.#changeFor(model, edit) : undefined
    if (!change) return undefined
    this.instance.transact([change], () => this.#restore(model, change))
    return change
  }

  /** What an edit means here, where the model may show another row, filter or parent. Only the server may know. */
  #changeFor(model: Model, edit: Edit): Change | undefined {
    const change: Change = { ...changeOfEdit(model, edit), origin: originOf(edit) }
    const isElsewhere = isOtherParent(model.list.address, change)
    const replaces = change.kind === 'set' || change.kind === 'clear'
    if (replaces && !change.origin) return isElsewhere ? undefined : change
    if (model.kind === 'list' || change.kind === 'remove') return replaces ? undefined : change

    const key = edit.key ?? edit.shown ?? model.table.keyOf(edit.rows[0])
    if (change.kind === 'clear') return undefined
    if (key === undefined) return isElsewhere ? undefined : change
    return change.kind === 'set' ? { ...change, key } : { ...change, kind: 'patch', key, heldOnly: true }
  }
}
