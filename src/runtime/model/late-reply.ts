import { equal } from '../base/value'
import type { Fields } from '../base/value'
import { applyChange } from './apply'
import { inScope } from './change'
import type { Change } from './change'
import { keysOf } from './edit'
import { changesSince } from './history'
import type { Moment } from './history'
import { belongs, isOtherParent } from './membership'
import { Model } from './model'
import type { RowList } from './row-list'
import { isForModel } from './set'

/** Tells the changes that a reply may not know of. A write can only be older than one that was sent after it. */
function overtakes(model: Model, reply: Change): (change: Change) => boolean {
  const { kind, sent } = reply.origin!
  if (kind === 'read') return change => inScope(change.scope, reply.scope)
  const keys = new Set(keysOf(model, reply))
  const isAboutReply = (change: Change) => !keys.size || keysOf(model, change).some(key => keys.has(key))
  return change => (change.origin?.sent ?? 0) > sent && inScope(change.scope, reply.scope) && isAboutReply(change)
}

/** The reply as it would be now, had it come at once: with the changes since `sentAt` applied to its rows. */
export function amended(model: Model, reply: Change, sentAt: Moment, into?: RowList): Change {
  if (reply.kind !== 'set' && reply.kind !== 'add' && reply.kind !== 'patch') return reply
  const later = changesSince(sentAt, overtakes(model, reply))
  if (!later.length) return reply

  // Both models are scratch. A change through `beside` reaches the reply's rows, and not which rows it has.
  const { name, label, definition, identifier, table } = model
  const copy = new Model(name, label, { ...definition, options: { ...table.options } }, identifier)
  const beside = new Model(name, label, { ...definition, kind: 'list' }, identifier, copy)
  copy.list.replace(reply.rows.map(fields => copy.table.create(fields, undefined)))
  const address = into?.address ?? reply.origin!.address
  const isWhole = model.kind === 'list' ? reply.kind === 'set' : table.keyOf(reply.rows[0]) === undefined

  function joinsReply(fields: Fields, change: Change): boolean {
    const isHeld = table.keyOf(fields) === undefined && copy.list.values('confirmed').some(row => equal(row, fields))
    return !isHeld && (belongs(model, address, fields, change) ?? isForModel(model, reply, into))
  }

  for (const next of later) {
    const change = { ...next, options: { ...next.options, unique: false, upsert: true } }
    const isElsewhere = change.model !== name || isOtherParent(address, change)
    const reachesWhole = isWhole && !isElsewhere
    if (!reachesWhole || change.kind === 'add') applyChange(beside, change)
    if (!reachesWhole) continue
    const rows = change.kind === 'add' ? change.rows.filter(fields => joinsReply(fields, change)) : change.rows
    applyChange(copy, { ...change, rows })
  }
  return { ...reply, rows: copy.list.values('confirmed') }
}
