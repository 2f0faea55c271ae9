import { indexKey } from '../base/key'
import { equal, isPlain, own, toArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Planner } from '../commit/call'
import { fieldOf, keyIn, readKey, tableHasKey } from '../commit/keys'
import { decodeValue } from '../commit/validate'
import { change, fieldNames } from '../commit/values'
import { ELSEWHERE, keyInRequest, rowInUrl, unnamed } from './naming'

export const removeFromList: Planner = (plan) => {
  const { call, commit, data, key } = plan
  const matching = (value: unknown): Fields[] => value === undefined ? [] : [{ [fieldOf(commit)]: value }]
  // A raw reply is trusted for its key alone. What the user has chosen may also be a bare key, or any matcher.
  const isChosen = key != null || !!commit.transform
  const source = key ?? data
  const matchers = toArray(source).flatMap((item) => {
    const byKey = matching(isChosen && !isPlain(item) ? readKey(commit, item) : keyIn(commit, item))
    if (byKey.length || !isChosen || !isPlain(item)) return byKey
    return [decodeValue(call, commit, item) as Fields].filter(matcher => fieldNames(commit, matcher).length)
  })
  const [inRequest] = key == null ? matching(keyInRequest(call, commit)) : []

  if (Array.isArray(source)) {
    // A raw list that lacks the URL's row holds the rows that are left.
    const listsRemoved = isChosen || !inRequest || matchers.some(matcher => equal(matcher, inRequest))
    if (listsRemoved && (matchers.length || !source.length)) return change(plan, own(matchers))
  }
  const matcher = Array.isArray(source) ? inRequest : matchers[0] ?? inRequest
  return matcher ? change(plan, matcher) : unnamed(plan)
}

/** A DELETE removes the row that it names, wherever that is shown. Anything else only empties the model. */
export const resetOne: Planner = (plan) => {
  const { call, commit, key } = plan
  const reset = change(plan)
  if (call.request.method !== 'DELETE') return reset
  const named = readKey(commit, key) ?? rowInUrl(call, commit)
  if (commit.shown === undefined && !tableHasKey(commit, named)) return reset
  if (named === ELSEWHERE) return
  const meant = named ?? keyInRequest(call, commit) ?? commit.shown
  const isDraft = commit.shown === commit.model.table.keyOf(commit.model.initial)
  if (isDraft || (named === undefined && indexKey(meant) !== commit.shown)) return reset
  return { ...reset, kind: 'remove', rows: [{ [commit.model.identifier]: meant }] }
}
