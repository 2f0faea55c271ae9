import { tick } from '../base/clock'
import { add } from './add'
import type { Change } from './change'
import { edit } from './edit'
import type { Model } from './model'
import type { Row } from './row'
import { move, set } from './set'
import type { Placing } from './store-rows'

function apply(model: Model, change: Change, placing: Placing): readonly Row[] | undefined {
  switch (change.kind) {
    case 'set': return set(model, change, placing)
    case 'add': return add(model, change, placing)
    case 'clear': return void set(model, change, placing)
    case 'move': return void move(model, change)
    default: return void edit(model, change)
  }
}

/** Notes a change for the replies that are on their way. */
function remember({ table, kind, list }: Model, change: Change): void {
  // A local `set` or `reset` is a placeholder for a running read, not news that the read must respect.
  const isPlaceholder = !change.origin && (change.kind === 'set' || change.kind === 'clear')
  if (isPlaceholder || change.origin?.kind === 'read') return
  // From here on the patch belongs to this row, whatever the model shows later.
  const meansShown = kind === 'one' && change.kind === 'patch' && change.key === undefined
  table.history.add(meansShown ? { ...change, key: table.keyOfRow(list.rows()[0]) } : change)
}

/** Applies a change to the confirmed rows, beneath the pending writes. Returns the rows that it has set or added. */
export function applyChange(model: Model, change: Change, placing: Placing = {}): readonly Row[] | undefined {
  const stored = apply(model, change, placing)
  const isAppended = change.origin?.kind === 'read' && change.kind === 'add'
  if (!change.origin || isAppended) model.filledBy = undefined
  if (!change.origin && change.kind !== 'set' && change.kind !== 'clear') model.table.editedAt = tick()
  remember(model, change)
  model.table.announce(change, stored)
  return stored
}
