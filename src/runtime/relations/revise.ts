import { tick } from '../base/clock'
import type { Fields } from '../base/value'
import type { Change, Origin } from '../model/change'
import type { Model } from '../model/model'
import { unaskedOperation } from '../model/operation'
import type { Row } from '../model/row'
import type { Instance } from '../store/instance'

/** A resource's list, and then its detail if it has one. */
export function modelsOf({ modelOf, models }: Instance): Model[] {
  const current = modelOf('current')
  // A singleton has no list.
  const { list = current } = models
  return current.table === list.table ? [list] : [list, current]
}

/** When the server had what a read has brought. What an earlier visit has stored is older than all else. */
export function seenAtOf({ origin, isOld }: Change, row?: Row): number | undefined {
  if (origin) return origin.kind === 'read' ? row?.readAt ?? origin.sentAt : undefined
  return isOld ? 0 : undefined
}

const revisions = /* @__PURE__ */ new WeakSet<Change>()

export const isRevision = (change: Change): boolean => revisions.has(change)

/**
 * Hands in what rows have become through a fact about another row, within that fact's step. It counts as a read: it
 * causes no request, and is not applied over late replies, whose copies are put right when they land.
 */
export function revise({ table, name, identifier }: Model, values: [row: Row, value: Fields][]): void {
  for (const [row, value] of values) {
    const before = row.confirmed!
    if (value === before) continue
    table.confirm(row, value)
    const fields = Object.entries(value).filter(([field, item]) => field === identifier || item !== before[field])
    const patch = Object.fromEntries(fields)
    const now = tick()
    const origin: Origin = { kind: 'read', operation: unaskedOperation({}), sentAt: now, askedAt: now }
    const what = { model: name, value: patch, rows: [patch], options: {}, scope: row.scope, origin }
    const change: Change = { ...what, kind: 'patch', mode: 'patch', key: table.keyOf(value), heldOnly: true }
    revisions.add(change)
    table.announce(change)
  }
  table.publish()
}
