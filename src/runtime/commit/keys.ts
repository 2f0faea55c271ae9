import { indexKey } from '../base/key'
import { getOwn, isPlain } from '../base/value'
import { decodeParam } from '../shape/decode'
import { aliasesOf, hasField } from '../shape/inspect'
import { readingsOf } from '../shape/json-forms'
import type { Commit } from './call'

/** The field that a commit matches rows by. Its value in a row is that row's key. */
export const fieldOf = ({ model, options }: Commit): string => options.by ?? model.identifier

export const hasIdentifier = ({ model }: Commit): boolean => hasField(model.definition.shape, model.identifier)

/** A row that a pending write creates or has removed counts. */
export function tableHasKey({ model }: Commit, key: unknown): boolean {
  return model.table.find(indexKey(key)).some(row => row.confirmed ?? row.shown ?? model.table.creations.has(row))
}

/** Reads a key that may have passed through a URL, where `"7"` may mean `7`. A reading that the model holds wins. */
export function readKey(commit: Commit, raw: unknown): unknown {
  if (raw == null || raw === '') return
  const isIdentifier = fieldOf(commit) === commit.model.identifier
  const held = isIdentifier ? readingsOf(raw).find(reading => tableHasKey(commit, reading)) : undefined
  if (held !== undefined) return held
  const readings = decodeParam(commit.model.definition.shape, fieldOf(commit), raw)
  return readings.find(reading => tableHasKey(commit, reading)) ?? readings[0]
}

/** The key in an object that has not been decoded. Its other fields are not looked at. */
export function keyIn(commit: Commit, object: unknown): unknown {
  if (!isPlain(object)) return
  const field = fieldOf(commit)
  const alias = getOwn(aliasesOf(commit.model.definition.shape), field) ?? field
  return readKey(commit, getOwn(object, alias) ?? getOwn(object, field))
}
