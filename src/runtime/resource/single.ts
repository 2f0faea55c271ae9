import { equal, isPlain } from '../base/value'
import type { Plan, Planner } from '../commit/call'
import { takeRow } from '../commit/values'
import { SOLE_KEY } from '../model/table'
import { decodeFitting } from '../shape/decode'
import { markedIdentifier } from '../shape/inspect'
import { onlyRow } from './envelopes'
import { fitsAs, planRowWrite } from './replies'

/** A command may answer with something else, as `POST /me/tokens` does. Where both have an identifier, that tells. */
function isAnotherThing({ call, commit: { model, scope }, data }: Plan): boolean {
  if (!isPlain(data)) return true
  if (call.operation.kind === 'update') return false
  const { shape } = model.definition
  const field = markedIdentifier(shape) ?? 'id'
  const held = model.table.find(SOLE_KEY, scope)[0]?.confirmed?.[field]
  return held !== undefined && !equal(decodeFitting(shape, data)[field] ?? held, held)
}

/** A write of a singleton is a write of its row. A whole reply also fills a model that has not been read. */
export const planSingleWrite: Planner = (given) => {
  const { commit } = given
  const plan = { ...given, data: onlyRow(given.data) }
  if (isAnotherThing(plan)) return planRowWrite({ ...plan, data: undefined })
  const fills = !commit.model.row && fitsAs('whole', commit, plan.data)
  return fills ? takeRow({ ...plan, commit: { ...commit, mode: 'set' } }) : planRowWrite(plan)
}
