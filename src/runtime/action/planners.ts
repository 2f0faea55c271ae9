import { indexKey } from '../base/key'
import { equal, isPlain, own, patched, toArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Change } from '../model/change'
import type { Mode, ModelKind } from '../model/definition'
import { decodeRow, hasKnownField, pickKnown } from '../shape/decode'
import type { ApiCall, Commit } from './resolve'
import { fieldOf, fieldsSent, hasIdentifier, keyIn, keyInRequest, readKey, rowInUrl, unnamed } from './row'
import { decodeValue } from './validate'

/** One commit of one call, and what there is to go on. */
export interface Plan {
  call: ApiCall
  commit: Commit
  /** The commit's part of the reply. `undefined` if there was none, or if the write is still optimistic. */
  data: unknown
  /** What the commit's `key` gave. */
  key: unknown
  /** What the caller sent, or wants shown. */
  sent: unknown
  /** Without a reply yet, nothing is checked: the server has the last word. */
  optimistic?: boolean
}

/** Gives the change that a commit makes, or nothing if it has none to make. */
type Planner = (plan: Plan) => Change | undefined

/** The rows in `value` must be frozen already, so only its top is. */
const change = ({ commit }: Plan, value?: unknown, mode = commit.mode): Change => commit.model.change(mode, Object.freeze(value), commit.options)

const received = ({ call, commit, data }: Plan): unknown => decodeValue(call, commit, data)

/** What was sent, for a server that has accepted it without repeating it. */
function accepted({ call, commit, sent, optimistic }: Plan, mode = commit.mode): unknown {
  const value = commit.model.kind === 'record' ? sent : Array.isArray(sent) ? sent.map(row => fieldsSent(commit, row)) : fieldsSent(commit, sent)
  return optimistic ? own(value) : decodeValue(call, { ...commit, mode }, own(value), true)
}

const isEmpty = (value: unknown) => isPlain(value) && !Object.keys(value).length

/** Whether a write's reply only acknowledges it. */
const isSilent = ({ call, data }: Plan) => !call.read && (data == null || data === true || isEmpty(data))

/** The shape's fields in an object. With validation off, `{ ok: true }` has kept its key. */
const fieldNames = ({ model }: Commit, value: Fields) => Object.keys(pickKnown(model.definition.shape, value))

/** A transform may name the row with a param, which is text whatever the shape says. */
function receivedPatch({ call, commit, data }: Plan): Fields | Fields[] {
  const field = fieldOf(commit)
  const { [field]: given, ...rest } = isPlain(data) ? data : {} as Fields
  const key = commit.transform && Object.values<unknown>(call.context.params).includes(given) ? readKey(commit, given) : undefined
  return key === undefined ? decodeValue(call, commit, data) as Fields : { ...decodeValue(call, commit, rest) as Fields, [field]: key }
}

/** The fields to patch, and the key among them if the reply gave it. What a write's reply leaves unsaid is taken from what was sent. */
function patchOf(plan: Plan): { fields: Fields | Fields[], named?: unknown } {
  const { call, commit, data, sent } = plan
  const fields = data == null || (!call.read && typeof data !== 'object') ? {} : receivedPatch(plan)
  if (Array.isArray(fields)) return { fields }
  const field = fieldOf(commit)
  const named = fields[field]
  if (call.read) return { fields, named }
  if (fieldNames(commit, fields).some(name => name !== field)) {
    // What has been shown early must not flip back.
    return { fields: call.settings.optimistic ? { ...fieldsSent(commit, sent), ...fields } : fields, named }
  }
  const assumed = accepted(plan, 'patch') as Fields | Fields[]
  return { fields: named === undefined || Array.isArray(assumed) ? assumed : { ...assumed, [field]: named }, named }
}

const patchList: Planner = (plan) => {
  const { call, commit, key } = plan
  const { fields, named } = patchOf(plan)
  const field = fieldOf(commit)
  if (isEmpty(fields)) return
  // A key that was sent, came back and is no row's yet, is a new name for the row in the URL.
  const renames = named !== undefined && call.lastSegment.param === field && equal(named, fieldsSent(commit, plan.sent)[field]) && !commit.model.table.find(indexKey(named)).length
  if (renames) return { ...change(plan, fields), key: readKey(commit, key ?? call.lastSegment.value) }
  const patch = Array.isArray(fields)
    ? fields
    : { ...fields, [field]: key == null ? named ?? keyInRequest(call, commit) ?? fields[field] : readKey(commit, key) }
  if (toArray<Fields>(patch).some(row => row[field] === undefined)) throw unnamed(call, commit)
  return change(plan, patch)
}

/** A patch goes to the row that was on show when the call was made, unless the call names another. */
const patchOne: Planner = (plan) => {
  const { call, commit, key } = plan
  const { model, shown } = commit
  const { fields, named } = patchOf(plan)
  if (isEmpty(fields)) return
  const inUrl = key == null ? rowInUrl(call, commit) : indexKey(readKey(commit, key))
  // A reply that contradicts the URL gives the row on show a new identifier.
  const meant = key == null && named !== undefined && indexKey(named) !== inUrl ? shown : inUrl ?? shown
  // A read of another row moves the model on, and takes no field of the old row along.
  if (call.read && named !== undefined && shown !== undefined && meant !== shown) {
    return change(plan, patched(model.table.find(meant)[0]?.row ?? model.initial, fields as Fields, commit.options.deep), 'set')
  }
  return { ...change(plan, fields, 'patch'), key: meant }
}

/** Whether a reply has fields of a row, but lacks an identifier that the shape requires. */
function isPartOfRow({ commit, data }: Plan): boolean {
  const { shape } = commit.model.definition
  return isPlain(data) && hasIdentifier(commit) && keyIn(commit, data) === undefined
    && hasKnownField(shape, data) && !decodeRow(shape, data, 'whole').success
}

/** `null` is how many APIs spell "nothing here". */
const setOne: Planner = (plan) => {
  const { call, commit, data } = plan
  const edits = ['PUT', 'PATCH'].includes(call.request.method)
  if (isSilent(plan)) return edits ? patchOne({ ...plan, data: undefined }) : undefined
  if (edits && isPartOfRow(plan)) return patchOne({ ...plan, commit: { ...commit, mode: 'patch' } })
  return data === null ? change(plan, undefined, 'reset') : { ...change(plan, received(plan)), key: call.read ? undefined : commit.shown }
}

const resetOne: Planner = (plan) => {
  const { call, commit, key } = plan
  if (call.request.method !== 'DELETE') return change(plan)
  return { ...change(plan), deletes: true, key: indexKey(readKey(commit, key) ?? keyInRequest(call, commit)) ?? commit.shown }
}

const setList: Planner = (plan) => {
  if (isSilent(plan)) return plan.call.request.method === 'PUT' && Array.isArray(plan.sent) ? change(plan, accepted(plan)) : undefined
  return change(plan, plan.data === null ? [] : received(plan))
}

const addToList: Planner = plan => isSilent(plan) ? undefined : change(plan, plan.data === null ? [] : received(plan))

const removeFromList: Planner = (plan) => {
  const { call, commit, data, key } = plan
  const matching = (value: unknown): Fields[] => value === undefined ? [] : [{ [fieldOf(commit)]: value }]
  // A raw reply is trusted for its key alone. What the user has chosen may also be a bare key, or a matcher of other fields.
  const chosen = key != null || !!commit.transform
  const source = key ?? data
  const matchers = toArray(source).flatMap((item) => {
    const byKey = matching(chosen && !isPlain(item) ? readKey(commit, item) : keyIn(commit, item))
    if (byKey.length || !chosen || !isPlain(item)) return byKey
    return [decodeValue(call, commit, item) as Fields].filter(matcher => fieldNames(commit, matcher).length)
  })
  const [inRequest] = key == null ? matching(keyInRequest(call, commit)) : []

  if (Array.isArray(source)) {
    // A raw list that lacks the URL's row holds the rows that are left.
    const listsRemoved = chosen || !inRequest || matchers.some(matcher => equal(matcher, inRequest))
    if (listsRemoved && (matchers.length || !source.length)) return change(plan, own(matchers))
  }
  const matcher = Array.isArray(source) ? inRequest : matchers[0] ?? inRequest
  if (!matcher) throw unnamed(call, commit)
  return change(plan, matcher)
}

/** Whether what was sent stands in for a reply that is missing. A POST's body is a command, not the new value. */
const standsIn = ({ call, sent, optimistic }: Plan) => !call.read && sent !== undefined && (optimistic || call.request.method !== 'POST')

/** `set` and `patch` of a record. */
const writeRecord: Planner = (plan) => {
  if (plan.data === null && plan.call.read) return change(plan, {})
  if (plan.data != null || plan.call.read) return change(plan, received(plan))
  return standsIn(plan) && isPlain(plan.sent) ? change(plan, accepted(plan)) : undefined
}

function recordKey({ call, commit, key }: Plan, inReply: unknown): string {
  const { model } = commit
  const { value, fixed } = call.lastSegment
  const isKey = !fixed || Object.hasOwn(model.confirmedValue() as Fields, String(value))
  const meant = key ?? inReply ?? (isKey ? value : undefined)
  if (meant == null) throw unnamed(call, commit)
  return String(meant)
}

/** Takes a `{ key, value }` entry, or a bare list whose key is in the URL. */
const addToRecord: Planner = (plan) => {
  const hasReply = !isSilent(plan)
  const given = hasReply ? plan.data : plan.sent
  if (hasReply ? given === null : !standsIn(plan)) return
  const entry = isPlain(given) && 'value' in given ? given : { value: given }
  const key = recordKey(plan, entry.key)
  const record = { [key]: entry.value }
  const decoded = hasReply ? received({ ...plan, data: record }) : accepted({ ...plan, sent: record })
  return change(plan, { key, value: (decoded as Fields)[key] })
}

const removeFromRecord: Planner = plan => change(plan, recordKey(plan, plan.commit.transform && Object(plan.data) !== plan.data ? plan.data : undefined))

/** The modes that a commit can have, by the kind of its model. */
export const planners: Record<ModelKind, Partial<Record<Mode, Planner>>> = {
  one: { set: setOne, patch: patchOne, reset: resetOne },
  list: { set: setList, add: addToList, patch: patchList, remove: removeFromList, reset: change },
  record: { set: writeRecord, add: addToRecord, patch: writeRecord, remove: removeFromRecord, reset: change },
}
