import { toValue, watch } from 'vue'
import type { MaybeRefOrGetter } from 'vue'
import { ActionApiError } from '../base/errors'
import { stableKey } from '../base/key'
import { getOwn } from '../base/value'
import { exceedsDepth } from '../http/depth'
import { refusal } from '../http/send'
import { buildUrl } from '../http/url'
import type { Collection } from '../port/collection'
import { Connection } from './connection'
import type { Listener } from './connection'
import { subscriptions } from './source'
import type { LiveContext, LiveSource, Subscription } from './source'

type Meaning = 'upsert' | 'remove' | 'invalidate'

export interface EventStreamOptions {
  /**
   * What the server's events mean, by their names. An event without a name is `message`. Those that are not listed
   * keep their default meaning, or are ignored.
   *
   * @default { message: 'upsert', upsert: 'upsert', remove: 'remove', invalidate: 'invalidate' }
   * @example
   * events: { created: 'upsert', updated: 'upsert', deleted: 'remove' }
   */
  events?: Record<string, Meaning | undefined>
}

const MEANINGS = { message: 'upsert', upsert: 'upsert', remove: 'remove', invalidate: 'invalidate' } as const

/** The open connections of each app, by URL and headers. */
const pools = /* @__PURE__ */ new WeakMap<object, Map<string, Connection>>()

function parseData({ label, settings: { maxDepth = 256 } }: Collection, text: string, meaning: Meaning): unknown {
  let data: unknown
  try {
    data = JSON.parse(text)
  }
  catch (cause) {
    if (meaning === 'remove' && !/^\s*[[{"]/.test(text)) return text
    throw new ActionApiError(`${label}: an event is not valid JSON.`, { kind: 'parse', cause })
  }
  if (exceedsDepth(data, maxDepth)) {
    throw new ActionApiError(`${label}: an event nests deeper than ${maxDepth} levels.`, { kind: 'limit' })
  }
  // An identifier need not be quoted, and as a number it might lose digits.
  return meaning === 'remove' && typeof data === 'number' ? text.trim() : data
}

function createListener(subscription: Subscription, context: LiveContext, { events }: EventStreamOptions): Listener {
  const meanings: Record<string, Meaning | undefined> = { ...MEANINGS, ...events }
  // A source that wraps this one may do anything with an event.
  const wrapper = context === subscription.context ? undefined : context
  return {
    ...subscription,
    key: stableKey([subscription.key, events, wrapper]),
    catchUp: context.invalidate,
    hear({ event = 'message', data }) {
      const meaning = getOwn(meanings, event)
      try {
        if (meaning === 'invalidate') context.invalidate()
        else if (meaning && data) context[meaning](parseData(subscription.collection, data, meaning))
      }
      catch (error) {
        subscription.report(error)
      }
    },
  }
}

/** Adds a listener to the connection for a URL. Returns the function that takes it off again. */
function listen(listener: Listener, url: string): () => void {
  const { app, headers, settings: { maxBytes } } = listener.collection
  const pool = pools.get(app) ?? new Map<string, Connection>()
  const key = stableKey([url, headers(), maxBytes])
  const shared = pool.get(key)
  const connection = shared && shared.status !== 'idle' ? shared : new Connection(url)
  pools.set(app, pool.set(key, connection))
  connection.add(listener)
  return () => {
    connection.delete(listener)
    if (!connection.listeners.size && pool.get(key) === connection) pool.delete(key)
  }
}

/**
 * A source for `useStoreLive` that reads server-sent events, with the store's endpoint, headers and token refresh. It
 * reconnects by itself and then catches up. Components that ask for the same URL share one connection.
 *
 * @param url may hold `:params`, which the `params` of `useStoreLive` fill
 * @param options what the events mean
 * @example
 * useStoreLive(issues, eventStream('/api/issues/events', { events: { deleted: 'remove' } }))
 */
export function eventStream(url: MaybeRefOrGetter<string>, options: EventStreamOptions = {}): LiveSource {
  return (context) => {
    const subscription = subscriptions.get(context.signal)
    if (!subscription) throw new TypeError('eventStream() needs the signal that useStoreLive() gives its source.')
    const { label, settings, params } = subscription.collection
    const listener = createListener(subscription, context, options)

    const stop = watch(() => toValue(url), (template, _, onCleanup) => {
      try {
        onCleanup(listen(listener, buildUrl(settings.endpoint, template, params)))
      }
      catch (cause) {
        subscription.report(refusal(label, cause))
        subscription.setStatus('idle')
      }
    }, { immediate: true })
    if (context.signal.aborted) stop()
    else context.signal.addEventListener('abort', stop)
  }
}
