import { indexKey } from '../base/key'
import { isPlain, patched } from '../base/value'
import type { Fields } from '../base/value'
import type { Plan, Planner } from '../commit/call'
import { keyIn } from '../commit/keys'
import { received } from '../commit/values'
import { applyChange } from '../model/apply'
import type { Change } from '../model/change'
import { keysReached } from '../model/edit'
import type { Model } from '../model/model'
import { isOutranked } from '../model/order'
import type { Row } from '../model/row'
import { fieldsOf, hasField } from '../shape/inspect'
import { sharedFields } from '../shape/shared-fields'
import { wireNameOf } from '../shape/wire-names'
import { instances } from '../store/instance'
import { onlyRow } from './envelopes'
import { targetKey } from './operation'
import { fitsAs, inOwnForm, patchOf, planRowWrite, unsure } from './replies'

// With a detail, `list` and `current` have rows of their own. So no list reply wipes a detail's field, and no row of a
// list passes for a detail. A resource's writes commit to both, and `linkDetail` carries every other fact across.

/** A reply in the list's shape does not tell what has become of the detail's own fields. */
function tellsDetail({ call, commit, data }: Plan): boolean {
  const { shape } = commit.model.definition
  const isSaid = (name: string) => hasField(call.commits[0]!.model.definition.shape, name)
    || (isPlain(data) && Object.hasOwn(data, wireNameOf(shape, name)))
  return Object.keys(fieldsOf(shape)).every(isSaid) && inOwnForm(call, commit, data) === data
}

function planNamed(plan: Plan): Change | undefined {
  const { commit, data } = plan
  return fitsAs('partial', commit, data) ? patchOf(commit, keyIn(commit, data), received(plan) as Fields) : undefined
}

/** Plans a write for `current`. It patches a detail that is held, with the call's own row or the one in the reply. */
export const planDetail: Planner = (given) => {
  const { call, commit, data } = given
  const { kind, target } = call.operation
  const meant = indexKey(targetKey(call)) ?? commit.shown
  const isMeant = (row: unknown) => indexKey(keyIn(commit, row)) === meant
  const plan = { ...given, data: Array.isArray(data) && data.length !== 1 ? data.find(isMeant) : onlyRow(data) }
  const patch = target ? planRowWrite(plan) : planNamed({ ...plan, data: inOwnForm(call, commit, plan.data) })
  const isBulk = kind === 'command' && !target
  return isBulk || !tellsDetail(plan) ? unsure(patch) : patch
}

function sharedPart(from: Model, to: Model, fields: Fields): Fields {
  const names = [from.identifier, ...sharedFields(from.definition.shape, to.definition.shape)]
  return Object.fromEntries(names.filter(name => Object.hasOwn(fields, name)).map(name => [name, fields[name]]))
}

/** Repeats a change in the other model, as a change: a read that is on its way there must hear of it too. */
function repeat(from: Model, to: Model, change: Change): void {
  const base = { ...change, model: to.name }
  if (change.kind === 'remove') return void applyChange(to, base)
  const options = { deep: change.options.deep }
  for (const fields of change.rows) {
    const rows = [sharedPart(from, to, fields)]
    for (const key of keysReached(from, change, fields).filter(key => key !== undefined)) {
      applyChange(to, { ...base, kind: 'patch', mode: 'patch', key, heldOnly: true, rows, options })
    }
  }
}

type Side = { model: Model, row: Row }

function copyRow(from: Side, to: Side): void {
  const fields = sharedPart(from.model, to.model, from.row.confirmed!)
  to.model.table.confirm(to.row, patched(to.row.confirmed!, fields))
}

/** After rows were read or set, gives each detail and its row in the list the newer of their values. */
function reconcile(list: Model, current: Model, changed: Model, { origin }: Change): void {
  const hasScopes = !!list.table.options.scope?.length
  for (const detail of current.table.all()) {
    const twins = list.table.find(current.table.keyOfRow(detail), detail.scope)
    // Rows from a page or from storage have no scope yet, and may well be of different parents.
    const row = twins.find(twin => twin.confirmed && (!hasScopes || (twin.scope && twin.scope === detail.scope)))
    if (!row || !detail.confirmed) continue
    const sides = [{ model: list, row }, { model: current, row: detail }]
    const [fresh, held] = (changed === list ? sides : sides.reverse()) as [Side, Side]
    if (origin && isOutranked(held.model.table, held.row, fresh.row.confirmed, origin)) copyRow(held, fresh)
    // A local row may have been made from one that shows a pending write.
    else if (origin || !held.row.overlay) copyRow(fresh, held)
  }
}

/** The extension that keeps the fields that `list` and `current` share the same in both. */
export function linkDetail(store: object): Fields {
  const { modelOf } = instances.get(store)!
  const [list, current] = [modelOf('list'), modelOf('current')]
  let isCarrying = false

  const carry = (from: Model, to: Model) => (change: Change) => {
    if (isCarrying || change.kind === 'clear' || change.kind === 'move') return
    const isSnapshot = change.origin ? change.origin.kind === 'read' && change.kind !== 'remove' : change.kind === 'set'
    isCarrying = true
    if (isSnapshot) reconcile(list, current, from, change)
    else repeat(change.kind === 'patch' ? modelOf(change.model) : from, to, change)
    isCarrying = false
  }
  list.table.subscribe({ onFact: carry(list, current) })
  current.table.subscribe({ onFact: carry(current, list) })
  return {}
}
