import { isPlain } from '../base/value'
import type { Fields } from '../base/value'
import type { Plan, Planner } from '../commit/call'
import { accepted, change, isSilent, received } from '../commit/values'
import { unnamed } from './naming'
import { lastSegmentIn } from './operation'

/** Whether what was sent stands in for a reply that is missing. A POST's body is a command, not the new value. */
function standsIn({ call, sent, pending }: Plan): boolean {
  return !call.read && sent !== undefined && (pending || call.request.method !== 'POST')
}

function keyOf(plan: Plan, inReply: unknown): string {
  const { call, commit, key } = plan
  const { value, fixed } = lastSegmentIn(call)
  const isKey = !fixed || Object.hasOwn(commit.model.confirmedValue() as Fields, String(value))
  const meant = key ?? inReply ?? (isKey ? value : undefined)
  return String(meant ?? unnamed(plan))
}

/** `set` and `patch` of a record. */
export const writeRecord: Planner = (plan) => {
  if (plan.data === null && plan.call.read) return change(plan, {})
  if (plan.data != null || plan.call.read) return change(plan, received(plan))
  return standsIn(plan) && isPlain(plan.sent) ? { ...change(plan, accepted(plan)), assumed: true } : undefined
}

/** Takes a `{ key, value }` entry, or a bare list whose key is in the URL. */
export const addToRecord: Planner = (plan) => {
  const assumed = isSilent(plan)
  const given = assumed ? plan.sent : plan.data
  if (assumed ? !standsIn(plan) : given === null) return
  const entry = isPlain(given) && 'value' in given ? given : { value: given }
  const key = keyOf(plan, entry.key)
  const record = { [key]: entry.value }
  const decoded = assumed ? accepted({ ...plan, sent: record }) : received({ ...plan, data: record })
  return { ...change(plan, { key, value: (decoded as Fields)[key] }), assumed }
}

export const removeFromRecord: Planner = (plan) => {
  const isKey = plan.commit.transform && Object(plan.data) !== plan.data
  return change(plan, keyOf(plan, isKey ? plan.data : undefined))
}
