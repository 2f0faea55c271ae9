import { tick } from '../base/clock'
import type { Fields } from '../base/value'
import type { Address, Change, Scope } from '../model/change'
import { changeOf } from '../model/describe'
import type { Model } from '../model/model'
import type { Row } from '../model/row'
import { pickKnown } from '../shape/decode'
import type { Collection } from './collection'
import type { PushedRow } from './decode'

/** The confirmed row that some fields are about. */
export function heldRow({ table, row }: Model, fields: Fields, scope: Scope): Row | undefined {
  const key = table.keyOf(fields)
  return key === undefined ? row : table.find(key, scope).find(({ confirmed }) => confirmed)
}

function placed(address: Address, kind: 'push' | 'write'): Pick<Change, 'scope' | 'origin'> {
  const now = tick()
  return { scope: address.scope, origin: { kind, address, sent: now, asked: now } }
}

/** It goes in as a write. As a push it would outdo a slower read, which may have news of the other fields. */
function patchOf(model: Model, fields: Fields, address: Address, { heldOnly = true } = {}): Change {
  const key = model.kind === 'one' ? model.table.keyOf(fields) : undefined
  return { ...changeOf(model, 'patch', fields), ...placed(address, 'write'), kind: 'patch', key, heldOnly }
}

function rowChangeOf({ model, prepend }: Collection, { fields, whole }: PushedRow, address: Address): Change {
  if (!whole || model.kind !== 'list') return patchOf(model, fields, address, { heldOnly: !whole })
  const held = heldRow(model, fields, address.scope)?.confirmed
  // What the push leaves out is kept, and not set to its default.
  const row = held ? Object.freeze(pickKnown(model.definition.shape, { ...whole, ...held, ...fields })) : whole
  return { ...changeOf(model, 'add', row, { upsert: true, prepend }), ...placed(address, 'push') }
}

/** The change of the model, and that of a resource's detail. */
export function planUpsert(collection: Collection, row: PushedRow, address: Address): Change[] {
  const change = rowChangeOf(collection, row, address)
  return row.detail ? [change, patchOf(collection.detail!, row.detail, address)] : [change]
}

export function planRemoval({ models }: Collection, { fields }: PushedRow, address: Address): Change[] {
  return models.map((model) => {
    const matcher = Object.freeze({ [model.identifier]: fields[model.identifier] })
    const change = model.kind === 'list' ? changeOf(model, 'remove', matcher) : changeOf(model, 'reset')
    return { ...change, ...placed(address, 'push'), kind: 'remove', rows: [matcher] }
  })
}
