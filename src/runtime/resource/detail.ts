import type { ApiDefinition } from '../action/call'
import { indexKey } from '../base/key'
import { isPlain, patched } from '../base/value'
import type { Fields } from '../base/value'
import type { Result } from '../cache/result'
import type { Planner } from '../commit/call'
import { keyIn } from '../commit/naming'
import { planners } from '../commit/planners'
import { applyChange } from '../model/apply'
import type { Change } from '../model/change'
import type { Model } from '../model/model'
import type { Row } from '../model/row'
import { matching } from '../model/edit'
import { fieldsOf, hasField } from '../shape/inspect'
import { instances } from '../store/instance'
import { previewOf, wireNameOf } from './envelopes'
import { fitsAs, inOwnForm } from './replies'
import { sharedFields } from '../shape/shared-fields'

// With a detail, `list` and `current` have rows of their own. So no list reply wipes a detail's field, and no row of a
// list passes for a detail. A resource's writes commit to both, and `linkDetail` carries every other change across.

/** A write without a row of its own patches the detail that its reply holds. */
const planNamed: Planner = (plan) => {
  const data = inOwnForm(plan.call, plan.commit, plan.data)
  const isRow = keyIn(plan.commit, data) !== undefined && fitsAs('partial', plan.commit, data)
  return isRow ? planners.list.patch!({ ...plan, data, sent: undefined }) : undefined
}

/** Plans a write for `current` as it is planned for the list. It patches a detail that is held, and makes none. */
export function planDetail(planner = planNamed): Planner {
  return (plan) => {
    const { call, commit, data } = plan
    const meant = indexKey(commit.row?.key(call, commit)) ?? commit.shown
    const isMeant = (row: unknown) => indexKey(keyIn(commit, row)) === meant
    const ownRow = (rows: unknown[]) => rows.length === 1 ? rows[0] : rows.find(isMeant)
    const change = planner({ ...plan, data: Array.isArray(data) ? ownRow(data) : data })
    if (change?.kind !== 'patch') return undefined
    return { ...change, key: change.key ?? commit.model.table.keyOf(change.rows[0]), heldOnly: true }
  }
}

export const planDetailRemoval: Planner = (plan) => {
  const change = planners.one.reset!(plan)
  return change && { ...change, value: change.rows[0] }
}

/** A reply in the list's shape does not tell what has become of the detail's own fields, so those are asked for. */
export const outdateDetails: ApiDefinition['complete'] = (call, { data }) => {
  const [{ model: list }, commit] = [call.commits[0]!, call.commits[1]!]
  const { table, definition: { shape } } = commit.model
  const reply = previewOf(call, data)
  const isSaid = (name: string) => hasField(list.definition.shape, name)
    || (isPlain(reply) && Object.hasOwn(reply, wireNameOf(shape, name)))
  const isTold = commit.row && Object.keys(fieldsOf(shape)).every(isSaid) && inOwnForm(call, commit, reply) === reply
  if (isTold || call.revalidate === false) return data

  const rows = commit.row ? table.find(indexKey(commit.row.key(call, commit))) : table.all()
  const holdsRow = ({ lists }: Result) => lists.some(held => held?.table === table && rows.some(row => held.has(row)))
  const results = [...call.host.app.cache.results].filter(result => result.call?.revalidate !== false)
  call.host.revalidation.outdate(results.filter(holdsRow))
  return data
}

function sharedPart(from: Model, to: Model, fields: Fields): Fields {
  const names = [from.identifier, ...sharedFields(from.definition.shape, to.definition.shape)]
  return Object.fromEntries(names.filter(name => Object.hasOwn(fields, name)).map(name => [name, fields[name]]))
}

/** The identifiers of the rows that one patch or added row was for. */
function keysOf(model: Model, change: Change, fields: Fields): unknown[] {
  const { table } = model
  if (change.kind === 'patch' && change.key !== undefined) return [change.key]
  if (change.kind === 'patch' && model.kind === 'one') return [table.keyOfRow(model.row)]
  if (change.kind !== 'patch' || change.options.by === undefined) return [table.keyOf(fields)]
  return matching(model, fields, change).map(row => table.keyOfRow(row))
}

/** Repeats a change in the other model, as a change: a read that is on its way there must hear of it too. */
function repeat(from: Model, to: Model, change: Change): void {
  // A push would count as a read of the whole row, and outdo a slower one that brings the other fields.
  const origin = change.origin && { ...change.origin, kind: 'write' as const }
  const base = { ...change, model: to.name, origin }
  if (change.kind === 'remove') return void applyChange(to, base)
  const options = { deep: change.options.deep }
  for (const fields of change.rows) {
    const rows = [sharedPart(from, to, fields)]
    for (const key of keysOf(from, change, fields).filter(key => key !== undefined)) {
      applyChange(to, { ...base, kind: 'patch', mode: 'patch', key, heldOnly: true, rows, options })
    }
  }
}

type Side = { model: Model, row: Row }

function copyRow(from: Side, to: Side): void {
  const fields = sharedPart(from.model, to.model, from.row.confirmed!)
  to.model.table.confirm(to.row, patched(to.row.confirmed!, fields))
}

function isNewer({ model: { table }, row }: Side, other: Side): boolean {
  if (table.isOlder(row.confirmed, other.row.confirmed)) return false
  return table.isOlder(other.row.confirmed, row.confirmed) || row.readAt > other.row.readAt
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
    if (origin && isNewer(held, fresh)) copyRow(held, fresh)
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
  list.table.observers.push(carry(list, current))
  current.table.observers.push(carry(current, list))
  return {}
}
