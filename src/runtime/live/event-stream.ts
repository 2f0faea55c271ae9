import { toValue, watch } from 'vue'
import type { MaybeRefOrGetter } from 'vue'
import { ActionApiError } from '../base/errors'
import { stableKey } from '../base/key'
import { getOwn } from '../base/value'
import { exceedsDepth } from '../http/depth'
import { mergeHeaders } from '../http/headers'
import type { HeadersInput } from '../http/headers'
import { refusal } from '../http/send'
import type { Collection } from '../port/collection'
import { idToResumeFrom, streamUrl } from './address'
import type { Left } from './address'
import { Connection } from './connection'
import type { Listener } from './connection'
import { subscriptions } from './source'
import type { LiveContext, LiveSource, Subscription } from './source'
import { originOf } from './tab'

type Meaning = 'upsert' | 'remove' | 'invalidate'

export interface EventStreamOptions {
  /**
   * What the server's events mean, by their names. An event without a name is `message`. Those that are not listed
   * keep their default meaning, or are ignored.
   *
   * @default { message: 'upsert', update: 'upsert', upsert: 'upsert', remove: 'remove', invalidate: 'invalidate' }
   * @example
   * events: { created: 'upsert', updated: 'upsert', deleted: 'remove' }
   */
  events?: Record<string, Meaning | undefined>
  /**
   * Headers in place of the store's. When they change, the stream reconnects.
   *
   * @default the store's, or none for a hub on another origin
   * @example
   * headers: () => ({ authorization: `Bearer ${hubToken.value}` })
   */
  headers?: MaybeRefOrGetter<HeadersInput | undefined>
  /**
   * After this many milliseconds without a byte, the stream counts as dead, and reconnects. Have the server send a
   * heartbeat more often than that. `0` or `Infinity` waits for good.
   *
   * @default 60_000
   * @example
   * idleTimeout: 30_000
   */
  idleTimeout?: number
  /**
   * Keeps the stream open in a hidden tab over HTTP/1.1 too, where all tabs share six connections.
   *
   * @default false
   * @example
   * whenHidden: true
   */
  whenHidden?: boolean
}

const MEANINGS = { message: 'upsert', update: 'upsert', upsert: 'upsert', remove: 'remove', invalidate: 'invalidate' }
/** Laravel ends each stream with this, as an `update` event. */
const END_MARK = '</stream>'
/** Longer than Mercure's 40 seconds between heartbeats. */
const IDLE_TIMEOUT = 60_000

/** The open connections of each app, by URL, options and credentials. */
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

function createListener(subscription: Subscription, context: LiveContext, { events }: EventStreamOptions) {
  const { collection } = subscription
  const meanings = { ...MEANINGS, ...events } as Record<string, Meaning | undefined>
  // A source that wraps this one may do anything with an event.
  const wrapper = context === subscription.context ? undefined : context
  return {
    ...subscription,
    key: stableKey([subscription.key, events, wrapper]),
    catchUp: context.invalidate,
    hear({ event = 'message', data }) {
      if (import.meta.dev && !Object.hasOwn(meanings, event) && /^\s*[[{]\s*[^\s\]}]/.test(data)) {
        collection.app.logger.warn(`${collection.label}: "${event}" events are ignored. Name them in \`events\`.`)
        meanings[event] = undefined
      }
      const meaning = data === END_MARK ? undefined : getOwn(meanings, event)
      try {
        if (meaning === 'invalidate') context.invalidate()
        else if (meaning && data) context[meaning](parseData(collection, data, meaning))
      }
      catch (error) {
        subscription.report(error)
      }
    },
  } satisfies Omit<Listener, 'stream'>
}

/** Adds a listener to the connection for its stream. Returns the function that takes it off again. */
function listen(listener: Listener, lastEventId?: string): () => Left {
  const { stream, collection: { app, headers, url, settings: { maxBytes, client, endpoint } } } = listener
  const pool = pools.get(app) ?? new Map<string, Connection>()
  const given = stream.headers && mergeHeaders(toValue(stream.headers))
  const credentials = [given ?? headers(), client, originOf(endpoint), originOf(url())]
  const key = stableKey([{ ...stream, headers: given }, credentials, maxBytes])
  const shared = pool.get(key)
  const connection = shared && shared.status !== 'idle' ? shared : new Connection(stream, lastEventId)
  pools.set(app, pool.set(key, connection))
  connection.add(listener)
  return () => {
    const left = { url: stream.url, lastEventId: connection.lastEventId, wasBroken: connection.status !== 'open' }
    connection.delete(listener)
    if (!connection.listeners.size && pool.get(key) === connection) pool.delete(key)
    return left
  }
}

/**
 * A source for `useStoreLive` that reads server-sent events, with the store's endpoint, headers and token refresh. It
 * reconnects by itself and catches up after each gap. Components that ask for the same URL share one connection.
 *
 * @param url may hold `:params`, which the `params` of `useStoreLive` fill
 * @param options what the events mean, and how to connect
 * @example
 * useStoreLive(issues, eventStream('/api/issues/events', { events: { deleted: 'remove' } }))
 */
export function eventStream(url: MaybeRefOrGetter<string>, options: EventStreamOptions = {}): LiveSource {
  const { headers, whenHidden, idleTimeout = IDLE_TIMEOUT } = options
  if (typeof idleTimeout !== 'number' || !(idleTimeout >= 0)) {
    throw new TypeError(`eventStream(): idleTimeout is ${String(idleTimeout)}. Give it a number of milliseconds.`)
  }
  return (context) => {
    const subscription = subscriptions.get(context.signal)
    if (!subscription) throw new TypeError('eventStream() needs the signal that useStoreLive() gives its source.')
    const { collection } = subscription
    const listener = createListener(subscription, context, options) as Listener
    let last: Left | undefined

    const request = [() => toValue(url), () => stableKey(mergeHeaders(toValue(headers)))] as const
    const stop = watch(request, ([template], _, onCleanup) => {
      try {
        const url = streamUrl(collection, template)
        listener.stream = { url, headers, whenHidden, idleTimeout: idleTimeout || Infinity }
        const leave = listen(listener, last && idToResumeFrom(last, url))
        onCleanup(() => last = leave())
      }
      catch (cause) {
        subscription.report(refusal(collection.label, cause))
        subscription.setStatus('idle')
      }
    }, { immediate: true })
    if (context.signal.aborted) stop()
    else context.signal.addEventListener('abort', stop)
  }
}
