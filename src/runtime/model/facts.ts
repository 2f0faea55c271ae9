import { equal } from '../base/value'
import type { Fields } from '../base/value'
import { applyChange } from './apply'
import { isServerWrite } from './change'
import type { Change } from './change'
import { keysOf, matching } from './edit'
import type { Bookmark } from './history'
import { belongs, isOtherParent } from './membership'
import { Model } from './model'
import type { Row } from './row'
import { inScope } from './scope'
import { isForModel } from './set'
import type { Placing } from './store-rows'

/** Something that is known for sure: from a reply, a push, storage, another tab, or the app's own code. */
export interface Fact extends Placing {
  change: Change
  /** For a reply: where the table's history stood when its request was sent. */
  bookmark?: Bookmark
}

/** A fact in its place among the others. */
export interface Ordered {
  model: Model
  /** With whatever has overtaken it applied. */
  change: Change
  /** Whether the change leaves its rows as the server has them, so that no one has to ask. */
  isExact: boolean
  /** Once it has been applied: the rows that it has set or added. */
  rows?: readonly Row[]
}

/** The reply as it would be now, had it come at once: with the later changes applied to its rows. */
function replayedOver(model: Model, { change: reply, into }: Fact, later: Change[]): Change {
  const bringsRows = reply.kind === 'set' || reply.kind === 'add' || reply.kind === 'patch'
  if (!bringsRows || !later.length) return reply

  // Replay on scratch models. A change through `beside` may edit the reply's rows, but never adds one to it.
  const { name, label, definition, identifier, table } = model
  const copy = new Model(name, label, { ...definition, options: { ...table.options } }, identifier)
  const beside = new Model(name, label, { ...definition, kind: 'list' }, identifier, copy)
  copy.list.replace(reply.rows.map(fields => copy.table.create(fields, undefined)))
  const operation = into?.operation ?? reply.origin!.operation
  const isWhole = model.kind === 'list' ? reply.kind === 'set' : table.keyOf(reply.rows[0]) === undefined

  function joinsReply(fields: Fields, change: Change): boolean {
    const isHeld = table.keyOf(fields) === undefined && copy.list.values('confirmed').some(row => equal(row, fields))
    return !isHeld && (belongs(model, operation, fields, change) ?? isForModel(model, reply, into))
  }

  for (const next of later) {
    const prepend = operation.insertion?.prepend ?? next.options.prepend
    const change = { ...next, options: { ...next.options, prepend, unique: false, upsert: true } }
    const isElsewhere = change.model !== name || isOtherParent(operation, change)
    const reachesWhole = isWhole && !isElsewhere
    if (!reachesWhole || change.kind === 'add') applyChange(beside, change)
    if (!reachesWhole) continue
    const rows = change.kind === 'add' ? change.rows.filter(fields => joinsReply(fields, change)) : change.rows
    applyChange(copy, { ...change, rows })
  }
  return { ...reply, rows: copy.list.values('confirmed') }
}

/** Whether only the server can tell how a write has come out, after all that has landed while it was on its way. */
function hasCrossed(model: Model, reply: Change, meanwhile: Change[], { hasGap }: Bookmark): boolean {
  const { table } = model
  if (reply.kind !== 'set' && reply.kind !== 'patch') return hasGap && reply.kind === 'add'
  // Another write of the row may have reached the server before this one, or after it.
  if (!table.options.version && meanwhile.some(({ origin }) => origin?.kind === 'write')) return true
  const isChanged = (key: unknown) => table.find(key, reply.scope).some(row => row.changedAt > reply.origin!.sentAt)
  return hasGap && keysOf(model, reply).some(isChanged)
}

/**
 * Puts a fact in order with those that have landed before it. A reply is older than all that landed after its request
 * was sent, so those changes are applied over it. What is left to decide for each row is in `order.ts`.
 */
export function ordered(model: Model, fact: Fact): Ordered {
  const { change: given, bookmark } = fact
  const { kind, origin, rows, scope } = given
  const since = bookmark?.changes().filter(change => inScope(change.scope, scope)) ?? []
  if (!isServerWrite(given)) return { model, change: replayedOver(model, fact, since), isExact: true }

  // A removal by a nickname finds no row. Nor does one whose push has come first.
  const isKnown = (matcher: Fields) => matching(model, matcher, given).some(row => row.confirmed)
  const mayMissRow = kind === 'remove' && model.kind === 'list' && !!bookmark
  const missesRow = mayMissRow && !rows.every(isKnown) && !since.some(change => change.origin?.kind === 'push')
  const isTold = !given.assumed && !missesRow
  if (!since.length) return { model, change: given, isExact: isTold }

  const keys = new Set(keysOf(model, given))
  const meanwhile = since.filter(change => !keys.size || keysOf(model, change).some(key => keys.has(key)))
  // The reply to a write can only be older than what was sent after it.
  const change = replayedOver(model, fact, meanwhile.filter(other => (other.origin?.sentAt ?? 0) > origin!.sentAt))
  const isAltered = kind !== 'add' && !equal(change.rows, rows)
  return { model, change, isExact: isTold && !isAltered && !hasCrossed(model, given, meanwhile, bookmark!) }
}
