import { startAge, tick } from '../base/clock'
import { AbortError } from '../base/errors'
import { stableKey } from '../base/key'
import { originOf, returnValueOf } from '../cache/outcome'
import type { Outcome } from '../cache/outcome'
import { changeOf } from '../model/describe'
import { adopt } from '../model/set'
import type { ApiCall, CalledAction, CallSite } from './call'
import type { Stage } from './host'
import type { Ending, PreparedCall } from './queues'
import { isKept, resultFor } from './read'
import { unpackLists } from './unpack'

/** Names a call the same way on the server and in the browser: never by its headers or endpoint. */
function keyOf(input: unknown[]): string {
  return stableKey(input, instance => instance instanceof Blob ? `${instance.type}${instance.size}` : '')
}

/** On the server, returns the function that puts a finished call into the page. */
export function recorder({ host, label, replays }: CalledAction, input: () => unknown[]) {
  const { record } = host.app.page
  if (!record || !replays) return undefined
  const key = keyOf(input())
  return ({ error }: Ending, outcome: () => Outcome): void => {
    const age = startAge()
    if (!(error instanceof AbortError)) record(key, label, () => error ? { error } : { outcome: outcome(), age: age() })
  }
}

/** In the browser, finds what the server got for this call. */
export function findRecord({ host, replays }: CalledAction, input: () => unknown[], stage?: Stage) {
  host.app.page.takeLists?.().forEach(unpackLists)
  return replays ? host.app.page.find?.(() => keyOf(input()), stage) : undefined
}

/** A call that ends at once, so that the first render in the browser sees what the server's saw. */
export function replayed({ label }: CalledAction, read: boolean, answer: () => unknown): PreparedCall {
  return { label, queue: '', strategy: 'allow', read, replayed: true, perform: () => answer }
}

type Success = { outcome: Outcome, age: number, committed: boolean }

/** Brings about what the server's call did. With `committed`, the models have it from the page already. */
function repeat(action: CalledAction, call: ApiCall, site: CallSite, record: Success): void {
  const { host, commits } = call
  const { outcome, age, committed } = record
  const result = call.read ? resultFor(action, call, site) : undefined
  if (committed && (!result || result.filled)) return

  const now = tick()
  const fills = !!result && isKept(result)
  const facts = commits.map((commit, index) => {
    const step = outcome.steps[index]
    if (!step) return undefined
    const change = changeOf(commit.model, step.mode, step.value, { ...commit.options, upsert: true })
    const origin = originOf(call, commit, now, result?.askedAt)
    const into = fills ? result.listFor(index, change.mode, outcome.paging) : undefined
    return { change: { ...change, scope: commit.scope, origin }, into }
  })
  const adoptAll = () => facts.forEach((fact, index) => fact && adopt(commits[index]!.model, fact.change, fact.into))
  if (committed) host.transact([], adoptAll)
  else host.learn(facts)
  if (fills) result.fill(outcome, now, age)
  // The page is older than this app's writes.
  if (fills && host.revalidation.hasWritten && call.revalidate !== false) host.revalidation.outdate([result])
  result?.release()
}

/** Answers an API call with what the server got for it, if the page holds that. */
export function replayApiCall(
  action: CalledAction, call: ApiCall, site: CallSite, input: () => unknown[],
): PreparedCall | undefined {
  const record = findRecord(action, input, site.stage)
  if (!record || (record.error && !record.committed)) return undefined
  if (site.query) resultFor(action, call, site)
  return replayed(action, call.read, () => {
    if (record.error) throw record.error
    repeat(action, call, site, record)
    return returnValueOf(call, record.outcome)
  })
}
