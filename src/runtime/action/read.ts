import { startAge, tick } from '../base/clock'
import { own } from '../base/value'
import { originOf, returnValueOf, stepOf } from '../cache/outcome'
import type { Outcome } from '../cache/outcome'
import { forgetOverwritten } from '../cache/overwrites'
import { openResult } from '../cache/result'
import type { Result } from '../cache/result'
import { LONGEST_DELAY } from '../cache/revalidation'
import { failureOf, isLaterPage } from '../http/failure'
import { changeOf } from '../model/describe'
import type { Bookmark } from '../model/history'
import type { ApiCall, CalledAction, CallSite, Loaded, LoadPage } from './call'
import { load } from './load'
import type { PreparedCall } from './queues'
import { cacheKeyOf, resolveCall, tagsOf } from './resolve'

export type PreparedRequest = Pick<PreparedCall, 'identity' | 'join' | 'accept' | 'perform' | 'end'> & {
  strategy: PreparedCall['strategy']
  outcome: () => Outcome
}

/** What a read has to commit. `steps` are those of an earlier reply, for the commits that it leaves as they were. */
type Answer = Omit<Loaded, 'reply'> & Partial<Pick<Outcome, 'steps'>> & { isMissing?: boolean }

/** The result that a read is for. */
export function resultFor({ results }: CalledAction, call: ApiCall, { query }: CallSite): Result {
  const result = query?.result ?? openResult(results, cacheKeyOf(call))
  result.use(call)
  result.tags = tagsOf(call, call.settings.tags)
  if (!query?.isRefetch) result.askedAt = tick()
  return result
}

/** A read outside a query leaves a result only if that may be used again. */
export function isKept({ users, outcome, call, times }: Result): boolean {
  return !!(users.size || outcome.value || times.staleTime || call!.settings.staleTime)
}

/** "Missing" is an answer and no error for a row that the store saw go, and for a later page that has been emptied. */
function isMissingExpected(result: Result): boolean {
  const { kind, params, filters } = result.call!.operation
  if (!result.outcome.value) return false
  if (kind !== 'list') return !!result.goneAt.value && !result.call!.operation.target
  const mayBeEmptied = result.stale || result.lists.some(list => list && !list.rows().length)
  return mayBeEmptied && isLaterPage({ ...params, ...filters })
}

/** Sets the rows that a result holds again, or none. The rest of its outcome stays. */
function repeating(call: ApiCall, result: Result, { isMissing = false } = {}): Answer {
  const pageAt = Math.max(0, call.commits.findIndex(({ model }) => model.kind === 'list'))
  const changes = call.commits.map(({ model, mode, options, scope }, index) => {
    const isEmptied = isMissing && index === pageAt
    const hasRows = mode === 'set' || (isEmptied && mode === 'add' && model.kind === 'list')
    if (!hasRows) return undefined
    const rows = isEmptied ? [] : (result.lists[index] ?? model.list).values('confirmed')
    return { ...changeOf(model, mode, model.valueOf(rows), options), rows, scope }
  })
  const { steps, data, meta, paging } = result.outcome.value ?? {}
  return isMissing ? { changes, meta, data: undefined, isMissing } : { changes, steps, data, meta, paging }
}

/** Hands a reply in as facts, and keeps it as the result unless a later request has been answered. */
function land(call: ApiCall, result: Result, answer: Answer, sentAt: number, bookmarks: Bookmark[]): Outcome {
  const { commits, host } = call
  // A temporary identifier in the request has been replaced by now.
  result.use(call)
  const fills = isKept(result) && sentAt > result.sentAt
  const facts = answer.changes.map((change, index) => {
    if (!change) return undefined
    const isOvertaken = sentAt < result.sentAt && change.kind !== 'add'
    const origin = originOf(call, commits[index]!, sentAt, isOvertaken ? -1 : result.askedAt)
    const into = fills ? result.listFor(index, change.mode, answer.paging) : undefined
    return { change: { ...change, origin }, bookmark: bookmarks[index], into }
  })
  const start = tick()
  const learned = host.learn(facts, { work: () => forgetOverwritten(host.app.cache, call, start) })

  const steps = learned.map((fact, index) => fact ? stepOf(fact) : answer.steps?.[index])
  const data = commits.length ? undefined : answer.data
  const outcome = { steps, data, meta: own(answer.meta), paging: answer.paging }
  if (fills) result.fill(commits.length ? outcome : own(outcome), sentAt, answer.age)
  else result.sentAt = Math.max(result.sentAt, sentAt)
  const isRowMissing = answer.isMissing && call.operation.kind === 'get'
  if (fills && (result.hasLostRow || isRowMissing)) result.loseRow()
  host.revalidation.askForGone()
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

  async function request(signal: AbortSignal): Promise<Answer> {
    // Whoever loads pages reads each reply again, for the next one.
    const dropsReply = !query?.load
    const loadPage: LoadPage = (other, search) =>
      load(other ? { ...resolveCall(host, label, definition, other), search } : call, signal, { dropsReply })
    try {
      const loaded = await (query?.load?.(loadPage) ?? loadPage())
      return loaded.reply.absence === 'unchanged' ? repeating(call, result) : loaded
    }
    catch (error) {
      if (failureOf(error) !== 'missing' || !isMissingExpected(result)) throw error
      return repeating(call, result, { isMissing: true })
    }
  }

  return {
    identity: key,
    strategy: options.force || isCached() ? 'allow' : 'share',
    outcome: () => outcome(),
    join: () => resultFor(action, call, site),
    accept(start) {
      const age = startAge()
      result = resultFor(action, call, site)
      // Invalidations that never pause must not keep a slow read from ever landing.
      restart = () => age() < LONGEST_DELAY && start()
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
      const sentAt = tick()
      result.requestedAt = sentAt
      const bookmarks = call.commits.map(({ model }) => model.table.history.bookmark())
      return request(signal).then(answer => () => {
        const landed = land(call, result, answer, sentAt, bookmarks)
        outcome = () => result.current() ?? landed
        return returnValueOf(call, landed)
      })
    },
    end() {
      if (!result) return
      // A request that its callers have given up is no reason not to send another.
      if (attempt?.aborted) result.requestedAt = result.sentAt
      result.reads.delete(restart)
      result.release()
      // A write may have overtaken this read.
      if (!result.stale && !result.due.value) return
      queueMicrotask(() => host.revalidation.isWaiting(result) || result.fetchIfStale())
    },
  }
}
