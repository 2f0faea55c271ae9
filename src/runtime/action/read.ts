import { tick } from '../base/clock'
import { ActionApiError } from '../base/errors'
import { own } from '../base/value'
import { originOf, returnValueOf, stepOf } from '../cache/outcome'
import type { Outcome } from '../cache/outcome'
import { openResult } from '../cache/result'
import type { Result } from '../cache/result'
import { addressOf, scopeOf } from '../commit/address'
import { applyChange } from '../model/apply'
import type { Change } from '../model/change'
import { changeOf } from '../model/describe'
import type { Moment } from '../model/history'
import { amended } from '../model/late-reply'
import { paramsDiffer } from '../model/membership'
import type { Model } from '../model/model'
import type { ApiCall, CalledAction, CallSite, Loaded, LoadPage } from './call'
import { load } from './load'
import type { PreparedCall } from './queues'
import { cacheKeyOf, resolveCall, tagsOf } from './resolve'

export type PreparedRequest = Pick<PreparedCall, 'identity' | 'join' | 'accept' | 'perform' | 'end'> & {
  strategy: PreparedCall['strategy']
  outcome: () => Outcome
}

/** `steps` are those of an earlier reply, for the commits that this one leaves as they were. */
type Reply = Omit<Loaded, 'response'> & Partial<Pick<Outcome, 'steps'>>

/** The result that a read is for. */
export function resultFor({ results }: CalledAction, call: ApiCall, { query }: CallSite): Result {
  const result = query?.result ?? openResult(results, cacheKeyOf(call))
  result.use(call)
  result.tags = tagsOf(call, call.settings.tags)
  if (!query?.isRefetch) result.asked = tick()
  return result
}

/** A read outside a query leaves a result only if that may be used again. */
export function isKept({ users, outcome, call }: Result): boolean {
  return !!(users.size || outcome.value || call!.settings.staleTime)
}

export const isPastEnd = (result: Result, error: unknown): boolean =>
  error instanceof ActionApiError && error.status === 404 && result.mayBeEmpty && !!result.outcome.value

/** Sets the rows that a result holds again, or none. The rest of its outcome stays. */
function repeating(call: ApiCall, result: Result, { isEmpty = false } = {}): Reply {
  const pageAt = Math.max(0, call.commits.findIndex(({ model }) => model.kind === 'list'))
  const changes = call.commits.map(({ model, mode, options }, index) => {
    const isEmptied = isEmpty && index === pageAt
    const hasRows = mode === 'set' || (isEmptied && mode === 'add' && model.kind === 'list')
    if (!hasRows) return undefined
    const rows = isEmptied ? [] : (result.lists[index] ?? model.list).values('confirmed')
    return { ...changeOf(model, mode, model.valueOf(rows), options), rows, scope: scopeOf(call, model) }
  })
  const { steps, data, meta, paging } = result.outcome.value ?? {}
  return isEmpty ? { changes, meta, data: undefined } : { changes, steps, data, meta, paging }
}

/** Without `scope`, one identifier under two parents is one row. What a reply has overwritten is not used again. */
function distrustOtherParents(call: ApiCall, { table }: Model, change: Change | undefined): void {
  if (!change || table.options.scope) return
  const address = addressOf(call)
  for (const other of call.host.app.cache.results) {
    const list = other.lists.find(held => held?.table === table)
    if (!list || !paramsDiffer(list.address!, address) || !list.isChangedBy(change)) continue
    other.isDoubtful = true
    if (!other.users.size && !other.reads.size) other.drop()
  }
}

/** Commits a reply, brought up to date with what has changed since it was sent. */
function land(call: ApiCall, result: Result, reply: Reply, sent: number, sentAt: Moment[]): Outcome {
  const { commits, host } = call
  // A temporary identifier in the request has been replaced by now.
  result.use(call)
  const fills = isKept(result) && sent > result.sent
  const lists = reply.changes.map((change, index) => change && fills ? result.listFor(index, change.mode) : undefined)
  const changes = reply.changes.map((change, index) => {
    const { model } = commits[index]!
    const isOvertaken = sent < result.sent && change?.kind !== 'add'
    const origin = originOf(call, model, sent, isOvertaken ? -1 : result.asked)
    return change && amended(model, { ...change, origin }, sentAt[index]!, lists[index])
  })
  changes.forEach((change, index) => distrustOtherParents(call, commits[index]!.model, change))
  const stored = host.transact(changes, () =>
    changes.map((change, index) => change && applyChange(commits[index]!.model, change, { into: lists[index] })))

  const steps = changes.map((change, index) =>
    change ? stepOf(commits[index]!.model, change, stored[index]) : reply.steps?.[index])
  const outcome = { steps, data: commits.length ? undefined : reply.data, meta: own(reply.meta), paging: reply.paging }
  if (fills) result.fill(commits.length ? outcome : own(outcome), sent, reply.age)
  else result.sent = Math.max(result.sent, sent)
  if (fills && result.hasLostRow) result.empty()
  return outcome
}

export function prepareRead(action: CalledAction, call: ApiCall, site: CallSite): PreparedRequest {
  const { host, label, definition, options, settings } = call
  const { query } = site
  const key = query?.result.key ?? cacheKeyOf(call)
  const isCached = () => !query && !options.force && !!action.results.byKey.get(key)?.isFresh(settings.staleTime)
  let result: Result
  let restart: () => void
  let outcome: () => Outcome
  let attempt: AbortSignal | undefined

  async function request(signal: AbortSignal): Promise<Reply> {
    const loadPage: LoadPage = (other, search) =>
      load(other ? { ...resolveCall(host, label, definition, other), search } : call, signal)
    try {
      const loaded = await (query?.load?.(loadPage) ?? loadPage())
      result.mayBeEmpty &&= result.outdated > result.requested
      return loaded.response.status === 304 ? repeating(call, result) : loaded
    }
    catch (error) {
      if (isPastEnd(result, error)) return repeating(call, result, { isEmpty: true })
      throw error
    }
  }

  return {
    identity: key,
    strategy: options.force || isCached() ? 'allow' : 'share',
    outcome: () => outcome(),
    join: () => resultFor(action, call, site),
    accept(start) {
      result = resultFor(action, call, site)
      restart = start
      result.reads.add(restart)
      result.retain()
    },
    perform(signal) {
      if (isCached()) {
        return () => {
          result.show()
          const current = result.current()!
          outcome = () => current
          return returnValueOf(call, current)
        }
      }
      attempt = signal
      const sent = result.requested = tick()
      const sentAt = call.commits.map(({ model }) => model.table.history.now)
      return request(signal).then(reply => () => {
        const landed = land(call, result, reply, sent, sentAt)
        outcome = () => result.current() ?? landed
        return returnValueOf(call, landed)
      })
    },
    end() {
      if (!result) return
      // A request that its callers have given up is no reason not to send another.
      if (attempt?.aborted) result.requested = result.sent
      result.reads.delete(restart)
      result.release()
      // A write may have overtaken this read.
      if (!result.stale && !result.due.value) return
      queueMicrotask(() => host.revalidation.isWaiting(result) || result.refetch())
    },
  }
}
