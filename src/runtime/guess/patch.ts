import { indexKey } from '../base/key'
import { equal, isPlain, patched } from '../base/value'
import type { Fields } from '../base/value'
import type { Plan, Planner } from '../commit/call'
import { fieldOf, readKey, tableHasKey } from '../commit/keys'
import { decodeValue } from '../commit/validate'
import { accepted, change, fieldNames, fieldsSent, isEmpty } from '../commit/values'
import type { Change } from '../model/change'
import { ELSEWHERE, keyInRequest, rowEdited, rowInUrl, unnamed } from './naming'

interface Patch {
  fields: Fields | Fields[]
  /** The row's key, if the reply gave it. */
  named?: unknown
  /** The fields are those that were sent. */
  assumed?: boolean
}

/** A transform may name the row with a param, which is text whatever the shape says. */
function receivedPatch({ call, commit, data }: Plan): Fields | Fields[] {
  const field = fieldOf(commit)
  const { [field]: given, ...rest } = isPlain(data) ? data : {} as Fields
  const isParam = commit.transform && Object.values<unknown>(call.context.params).includes(given)
  const key = isParam ? readKey(commit, given) : undefined
  if (key === undefined) return decodeValue(call, commit, data) as Fields
  return { ...decodeValue(call, commit, rest) as Fields, [field]: key }
}

/** What a write's reply leaves unsaid is taken from what was sent. */
function patchOf(plan: Plan): Patch {
  const { call, commit, data, sent } = plan
  const fields = data == null || (!call.read && typeof data !== 'object') ? {} : receivedPatch(plan)
  if (Array.isArray(fields)) return { fields }
  const field = fieldOf(commit)
  const named = fields[field]
  if (call.read) return { fields, named }
  if (fieldNames(commit, fields).some(name => name !== field)) {
    // What has been shown early must not flip back.
    return { fields: call.optimistic ? { ...fieldsSent(commit, sent), ...fields } : fields, named }
  }
  const assumed = accepted(plan, 'patch') as Fields | Fields[]
  const isNamed = named !== undefined && !Array.isArray(assumed)
  return { fields: isNamed ? { ...assumed, [field]: named } : assumed, named, assumed: true }
}

/** A patch of the row with `key`. Its fields may give that row another identifier. */
function patchRow(plan: Plan, key: unknown, value: Fields, fields = value): Change {
  return { ...change(plan, value, 'patch'), kind: 'patch', key: indexKey(key), rows: [fields] }
}

/** The row that a reply gives a new identifier. With a commit's own `key`, only if the request asked for that. */
function renamedBy(plan: Plan, named: unknown): unknown {
  const { call, commit, key, sent } = plan
  if (named === undefined) return
  if (key == null) return rowEdited(call, commit, named)
  const field = fieldOf(commit)
  const isAsked = call.operation.target?.param === field && equal(named, fieldsSent(commit, sent)[field])
  return isAsked && !tableHasKey(commit, named) ? readKey(commit, key) : undefined
}

export const patchList: Planner = (plan) => {
  const { call, commit, key } = plan
  const { fields, named, assumed } = patchOf(plan)
  const field = fieldOf(commit)
  if (isEmpty(fields)) return
  if (Array.isArray(fields)) {
    return fields.some(row => row[field] === undefined) ? unnamed(plan) : { ...change(plan, fields), assumed }
  }
  const renamed = renamedBy(plan, named)
  if (renamed !== undefined && !equal(renamed, named)) return { ...patchRow(plan, renamed, fields), assumed }
  const meant = key == null ? named ?? keyInRequest(call, commit) ?? fields[field] : readKey(commit, key)
  return meant === undefined ? unnamed(plan) : { ...change(plan, { ...fields, [field]: meant }), assumed }
}

/** A patch goes to the row that the call or its reply names, else to the one on show when the call was made. */
export const patchOne: Planner = (plan) => {
  const { call, commit, key } = plan
  const { model, shown } = commit
  const { fields: value, named, assumed } = patchOf(plan) as Patch & { fields: Fields }
  if (isEmpty(value)) return
  const inRequest = key == null ? renamedBy(plan, named) ?? named ?? rowInUrl(call, commit) : readKey(commit, key)
  if (inRequest === ELSEWHERE) return
  const meant = inRequest ?? shown

  // A read of another row moves the model on, and takes no field of the old row along.
  if (call.read && named !== undefined && shown !== undefined && indexKey(meant) !== shown) {
    const base = model.table.find(indexKey(meant))[0]?.confirmed ?? model.initial
    return change(plan, patched(base, value, commit.options.deep), 'set')
  }
  const fields = named === undefined && meant !== undefined && model.identifier in value
    ? { ...value, [model.identifier]: meant }
    : value
  return { ...patchRow(plan, meant, value, fields), assumed }
}
