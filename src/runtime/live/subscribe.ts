import { effectScope, unref } from 'vue'
import { stableKey } from '../base/key'
import { untracked } from '../base/reactivity'
import { mapValues } from '../base/value'
import type { Fields } from '../base/value'
import type { Collection } from '../port/collection'
import { Receiver } from './receiver'
import { subscriptions } from './source'
import type { LiveContext, LiveParams, LiveSource, LiveStatus, Subscription } from './source'

interface SubscribeOptions extends Pick<Subscription, 'setStatus' | 'report' | 'hasGap'> {
  revalidates: boolean
  /** Pushes have been missed, so the results are stale once the source is open. */
  catchesUp: boolean
}

export function plainParams(params: LiveParams = {}): Fields {
  return Object.fromEntries(Object.entries(mapValues(params, unref)).filter(([, value]) => value !== undefined))
}

/** Runs a source, until it fails or the returned function is called. */
export function subscribe(collection: Collection, source: LiveSource, options: SubscribeOptions): () => void {
  const { app, rows, isList, label, params } = collection
  const { revalidates } = options
  const controller = new AbortController()
  const { signal } = controller
  const receiver = new Receiver(collection, revalidates)
  const scope = effectScope(true)
  let { catchesUp } = options
  let hasOwnStatus = false

  function end(): void {
    if (signal.aborted) return
    options.setStatus('idle')
    controller.abort()
    scope.stop()
    receiver.dispose()
  }

  function report(error: unknown): void {
    if (!signal.aborted) options.report(error)
  }

  function setStatus(status: LiveStatus): void {
    if (signal.aborted) return
    options.setStatus(status)
    if (status !== 'open' || !catchesUp) return
    catchesUp = false
    collection.invalidate()
  }

  function receive(work: () => void): void {
    try {
      if (!signal.aborted) untracked(() => app.run(work))
    }
    catch (error) {
      report(error)
    }
  }

  const paramsIn = (given?: LiveParams) => ({ ...params, ...plainParams(given) })
  const context: LiveContext = {
    upsert: (rows, push) => receive(() => receiver.upsert(rows, paramsIn(push?.params))),
    remove: (rows, push) => receive(() => receiver.remove(rows, paramsIn(push?.params))),
    invalidate: () => receive(() => collection.invalidate()),
    signal,
  }

  function started(returned: unknown): void {
    const cleanUp = () => typeof returned === 'function' && app.logger.guard(`${label}: the clean-up`, () => returned())
    if (signal.aborted) cleanUp()
    else signal.addEventListener('abort', cleanUp)
    if (!hasOwnStatus) setStatus('open')
  }

  function failed(error: unknown): void {
    report(error)
    end()
  }

  subscriptions.set(signal, {
    collection,
    context,
    key: stableKey([rows, isList, params, revalidates]),
    hasGap: options.hasGap,
    report,
    setStatus(status) {
      hasOwnStatus = true
      setStatus(status)
    },
  })
  setStatus('connecting')
  try {
    const returned = scope.run(() => app.run(() => source(context)))
    if (returned instanceof Promise) returned.then(started, failed)
    else started(returned)
  }
  catch (error) {
    failed(error)
  }
  return end
}
