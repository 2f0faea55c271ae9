import { watch } from 'vue'
import type { ApiCall } from '../action/call'
import { cacheKeyOf } from '../action/resolve'
import { openResult } from '../cache/result'
import type { Model } from '../model/model'
import type { Instance } from '../store/instance'

/** The plain call whose reply a model shows, unless that was edited locally, or was one row that is no more. */
function shownCall({ filledBy, kind, table, row }: Model): ApiCall | undefined {
  if (!filledBy || table.editedAt > filledBy.origin.sentAt) return undefined
  const hasMovedOn = kind === 'one' && (!row?.confirmed || table.keyOfRow(row) !== filledBy.key)
  return hasMovedOn ? undefined : filledBy.origin.plainCall as ApiCall | undefined
}

/** Stands in for a query of the call's result, until the next revalidation has come to it. */
function refetchOnce({ runners }: Instance, call: ApiCall): void {
  const runner = Object.values(runners).find(({ definition }) => definition === call.definition)!
  const result = openResult(runner.results, cacheKeyOf(call))
  if (result.users.size) return
  const isEqual = (other?: ApiCall) => other?.definition === call.definition && cacheKeyOf(other) === result.key

  function refetch(): void {
    // As they were then: the caller's refs may have changed, and its signal may have aborted.
    const { context: { params, query }, headers: [, headers] } = call
    const options = { ...call.options, params, query, headers, signal: undefined, background: true }
    if (call.commits.every(({ model }) => isEqual(shownCall(model)))) {
      result.askedAt = Math.min(...call.commits.map(({ model }) => model.askedAt))
      // A failure shows in the action's `error`.
      runner.call(options, { isPlain: true, query: { result, isRefetch: true } }).catch(() => {})
    }
    leave()
  }

  function leave(): void {
    stop()
    if (result.users.delete(refetch)) result.release()
  }

  const stop = watch(result.due, isDue => isDue || leave(), { flush: 'sync' })
  result.use(call)
  result.users.add(refetch)
  result.retain()
}

/**
 * Has the next revalidation fetch what plain calls have put into the models, or are about to. Only a read that replaces
 * its models can be repeated, and only while all of them show its reply.
 */
export function includePlainReads(instance: Instance): void {
  const { app, models, revalidation } = instance
  // Where replies are scripted, an invalidation starts a running read over.
  const running = revalidation.results.filter(({ reads }) => reads.size && app.revalidates)
  for (const call of [...running.map(({ call }) => call as ApiCall), ...Object.values(models).map(shownCall)]) {
    const replaces = call?.commits.length && call.commits.every(({ mode }) => mode === 'set')
    if (replaces && call.isPlain && call.host === instance) refetchOnce(instance, call)
  }
}
