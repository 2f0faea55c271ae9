import { tick } from '../base/clock'
import type { Fields } from '../base/value'
import type { Result } from '../cache/result'
import type { Change, Origin } from '../model/change'
import { changeOf } from '../model/describe'
import type { Model } from '../model/model'
import type { Operation } from '../model/operation'
import type { Row } from '../model/row'
import type { Scope } from '../model/scope'
import { pickKnown } from '../shape/decode'
import { hasField } from '../shape/inspect'
import { leavesGaps } from '../shape/kinds'
import type { Instance } from '../store/instance'

/** What a push gives of a row, in the shape of one model. */
export interface PushedPart {
  /** The fields that it gives, and no defaults. */
  fields: Fields
  /** The whole row, if it is one. */
  whole?: Fields
  /** The row may have changed in ways that it does not tell. */
  isUntold?: boolean
}

/** One row of a push. */
export interface Push {
  /** An `update` or a `remove`. */
  operation: Operation
  /** One for the model, and then one for a resource's detail. A removal needs only the first. */
  parts: PushedPart[]
  /** The store has been told this very thing before. */
  isRepeat: boolean
}

/** Where pushes go. */
export interface Destination {
  instance: Instance
  /** The model, and then a resource's detail if it has one. */
  models: Model[]
  prepend?: boolean
}

/** The confirmed row that some fields are about. */
export function heldRow({ table, row }: Model, fields: Fields, scope: Scope): Row | undefined {
  const key = table.keyOf(fields)
  return key === undefined ? row : table.find(key, scope).find(({ confirmed }) => confirmed)
}

function removalOf(model: Model, { fields }: PushedPart): Change {
  const matcher = Object.freeze({ [model.identifier]: fields[model.identifier] })
  const change = model.kind === 'list' ? changeOf(model, 'remove', matcher) : changeOf(model, 'reset')
  return { ...change, kind: 'remove', rows: [matcher] }
}

function upsertOf(model: Model, { fields, whole, isUntold }: PushedPart, scope: Scope, prepend?: boolean): Change {
  const { shape } = model.definition
  const held = heldRow(model, fields, scope)?.confirmed
  const assumed = isUntold || leavesGaps(shape, held, fields)
  if (!whole || model.kind !== 'list') {
    const key = model.kind === 'one' ? model.table.keyOf(fields) : undefined
    return { ...changeOf(model, 'patch', fields), kind: 'patch', key, heldOnly: !whole, assumed }
  }
  // What the push leaves out is kept, and not set to its default.
  const row = held ? Object.freeze(pickKnown(shape, { ...whole, ...held, ...fields })) : whole
  return { ...changeOf(model, 'add', row, { upsert: true, prepend }), assumed }
}

function changesOf({ models, prepend }: Destination, { operation, parts }: Push): Change[] {
  const { kind, scope } = operation
  const now = tick()
  const origin: Origin = { kind: 'push', operation, sentAt: now, askedAt: now }
  return models.map((model, index) => {
    const change = kind === 'remove' ? removalOf(model, parts[0]!) : upsertOf(model, parts[index]!, scope, prepend)
    return { ...change, scope, origin }
  })
}

/** Whether a row's own fields decide if a result has it, so that a row which it lacks has no effect on it. */
function isFilter({ lists }: Result, { table, definition: { shape } }: Model): boolean {
  const read = lists.find(list => list?.table === table)?.operation
  return !!read && !read.isCut && Object.keys(read.filters).every(name => hasField(shape, name))
}

/** A read can bring a change before its push does. A result has it if it was asked for since, or was that read. */
function mayLackChange({ sentAt, landedAt }: Result, { changedAt, readAt }: Row): boolean {
  const hasBroughtIt = sentAt === readAt && landedAt > changedAt
  return sentAt < changedAt && !hasBroughtIt
}

/** Hands pushes in as facts. One that changes nothing goes in too, since a read that is on its way may be older. */
export function handIn(destination: Destination, pushes: Push[], { moves }: { moves: boolean }): void {
  const { instance: { learn, revalidation }, models } = destination
  if (!pushes.length) return
  const rowsOf = ({ parts, operation }: Push) =>
    models.flatMap(model => heldRow(model, parts[0]!.fields, operation.scope) ?? [])
  const before = pushes.map(rowsOf)
  const learned = learn(pushes.flatMap(push => changesOf(destination, push)).map(change => ({ change })))

  pushes.forEach((push, position) => {
    const { operation, isRepeat } = push
    const facts = learned.slice(position * models.length, (position + 1) * models.length).filter(fact => !!fact)
    const rows = [...before[position]!, ...rowsOf(push)]
    function isNewsTo(result: Result): boolean {
      if (!facts[0]!.isExact && !isRepeat) return true
      if (rows.length) return rows.some(row => mayLackChange(result, row))
      return !isRepeat && !(operation.kind === 'remove' && isFilter(result, models[0]!))
    }
    revalidation.note({ operation, models: facts, moves }, { isPush: true, isNewsTo })
  })
}
