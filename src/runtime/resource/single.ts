import { equal, isPlain } from '../base/value'
import type { Plan, Planner } from '../commit/call'
import { isEmpty, takeRow } from '../commit/values'
import { SOLE_KEY } from '../model/table'
import { decodeFitting, decodeRow } from '../shape/decode'
import { markedIdentifier } from '../shape/inspect'
import { onlyRow } from './envelopes'
import { planRowWrite, unsure } from './replies'

/** A command may answer with something else, as `POST /me/tokens` does. Where both have an identifier, that tells. */
function isAnotherThing({ call, commit: { model, scope }, data }: Plan): boolean {
  if (!isPlain(data)) return true
  if (call.operation.kind === 'update') return false
  const { shape } = model.definition
  const field = markedIdentifier(shape) ?? 'id'
  const held = model.table.find(SOLE_KEY, scope)[0]?.confirmed?.[field]
  return held !== undefined && !equal(decodeFitting(shape, data)[field] ?? held, held)
}

/** Where fields have defaults or are optional, `{ ok: true }` fits as a whole row, and so does an echo of the body. */
function tellsRow({ commit, data }: Plan): boolean {
  const { shape } = commit.model.definition
  const [whole, told] = [decodeRow(shape, data, 'whole'), decodeRow(shape, data, 'partial')]
  if (!whole.success || !told.success || isEmpty(told.data)) return false
  return Object.keys(whole.data as object).every(name => name in (told.data as object))
}

/** A write of a singleton is a write of its row. A whole reply also fills a model that has not been read. */
export const planSingleWrite: Planner = (given) => {
  const { commit } = given
  const plan = { ...given, data: onlyRow(given.data) }
  if (isAnotherThing(plan)) return planRowWrite({ ...plan, data: undefined })
  const fills = !commit.model.row && tellsRow(plan)
  return fills ? unsure(takeRow({ ...plan, commit: { ...commit, mode: 'set' } })) : planRowWrite(plan)
}
