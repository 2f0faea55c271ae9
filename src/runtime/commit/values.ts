import { isPlain, mapValues, own } from '../base/value'
import type { Fields } from '../base/value'
import type { Change } from '../model/change'
import { changeOf } from '../model/describe'
import { checkStored, decodeRow, pickKnown } from '../shape/decode'
import type { Commit, Plan } from './call'
import { decodeValue } from './validate'

/** The commit's change. The rows in `value` must be frozen already, so only its top is. */
export function change({ commit }: Pick<Plan, 'commit'>, value?: unknown, mode = commit.mode): Change {
  return { ...changeOf(commit.model, mode, Object.freeze(value), commit.options), scope: commit.scope }
}

/** The shape's fields in something that the caller passed. A field that is given in its wire form is decoded. */
export function fieldsSent({ model: { definition: { shape } } }: Commit, value: unknown): Fields {
  return own(mapValues(isPlain(value) ? pickKnown(shape, value) : {}, (item, name) => {
    if (checkStored(shape, { [name]: item }, 'deep').success) return item
    const decoded = decodeRow(shape, { [name]: item }, 'deep')
    return decoded.success ? (decoded.data as Fields)[name] : item
  }))
}

export const received = ({ call, commit, data, inPlace }: Plan): unknown => decodeValue(call, commit, data, { inPlace })

/** What was sent, for a server that has accepted it without repeating it. */
export function accepted({ call, commit, sent, pending }: Plan, mode = commit.mode): unknown {
  const rows = () => Array.isArray(sent) ? sent.map(row => fieldsSent(commit, row)) : fieldsSent(commit, sent)
  const value = own(commit.model.kind === 'record' ? sent : rows())
  return pending ? value : decodeValue(call, { ...commit, mode }, value, { stored: true })
}

export const isEmpty = (value: unknown): boolean => isPlain(value) && !Object.keys(value).length

/** Whether a write's reply only acknowledges it. */
export function isSilent({ call, data }: Plan): boolean {
  return !call.read && (data == null || data === true || isEmpty(data))
}

/** Plans the reply as one row. `null` is how many APIs spell "nothing here". */
export function takeRow(plan: Plan): Change {
  return plan.data === null ? change(plan, undefined, 'reset') : change(plan, received(plan))
}

/** Plans the reply as the rows to set or to add. */
export function takeRows(plan: Plan): Change | undefined {
  return isSilent(plan) ? undefined : change(plan, plan.data === null ? [] : received(plan))
}

/** The shape's fields in an object. With validation off, `{ ok: true }` has kept its key. */
export function fieldNames({ model }: Commit, value: Fields): string[] {
  return Object.keys(pickKnown(model.definition.shape, value))
}
