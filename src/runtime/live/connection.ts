import type { EventSourceMessage } from 'eventsource-parser'
import { after, startAge } from '../base/clock'
import { ActionApiError } from '../base/errors'
import { retryDelay } from '../http/retry'
import type { Collection } from '../port/collection'
import { openStream } from './open-stream'
import { createEventReader } from './read-events'
import type { LiveStatus, Subscription } from './source'

/** A stream that has lasted this long was sound, so the backoff starts over. */
const SOUND = 5000
/** The wait where `Retry-After` asks for more than a request would wait. */
const LONGEST_WAIT = 60_000

export interface Listener extends Subscription {
  hear: (event: EventSourceMessage) => void
  /** Events may have been missed. */
  catchUp: () => void
}

function mayPass(fault: ActionApiError): boolean {
  return (fault.kind === 'http' && fault.status! >= 500) || retryDelay(fault, undefined, 0) !== undefined
}

/** One event stream, kept open for all who listen to it. */
export class Connection {
  readonly listeners = new Set<Listener>()
  status: LiveStatus = 'connecting'

  #attempt?: AbortController
  #cancelWait?: () => void
  #lastEventId = ''
  /** The wait that the server has asked for, with `retry:`. */
  #leastWait = 0
  #retries = 0

  constructor(private readonly url: string) {}

  add(listener: Listener): void {
    this.listeners.add(listener)
    listener.setStatus(this.status)
    if (!this.#attempt) void this.#connect()
  }

  delete(listener: Listener): void {
    this.listeners.delete(listener)
    if (!this.listeners.size) this.#stop()
  }

  #setStatus(status: LiveStatus): void {
    this.status = status
    this.listeners.forEach(listener => listener.setStatus(status))
  }

  #stop(): void {
    this.#attempt?.abort()
    this.#cancelWait?.()
    this.#setStatus('idle')
  }

  /** Of the listeners that would do the same with an event, only one is told. */
  #tell(tell: (listener: Listener) => void): void {
    new Map(Array.from(this.listeners, listener => [listener.key, listener])).forEach(tell)
  }

  async #connect(): Promise<void> {
    const isFirst = !this.#attempt
    this.#attempt?.abort()
    this.#attempt = new AbortController()
    const { signal } = this.#attempt
    const { collection } = this.listeners.values().next().value!
    let fault: ActionApiError | undefined
    let headers: Headers | undefined
    try {
      const opened = await openStream({ collection, url: this.url, lastEventId: this.#lastEventId, signal })
      const { body, status } = opened.response
      if (signal.aborted) return
      // That is how a server says that there will be no more.
      if (status === 204) return this.#stop()
      fault = opened.fault
      headers = opened.response.headers
      if (!fault) await this.#read(collection, body!, signal, { isFirst })
    }
    catch (error) {
      if (error instanceof ActionApiError) fault = error
    }
    if (signal.aborted) return
    if (!fault || mayPass(fault)) return this.#reconnect(headers)
    this.listeners.forEach(listener => listener.report(fault))
    this.#stop()
  }

  async #read(collection: Collection, body: ReadableStream, signal: AbortSignal, { isFirst = false }): Promise<void> {
    const { label, settings: { maxBytes = 2 ** 26 } } = collection
    const catchUp = () => this.#tell(listener => listener.catchUp())
    const parse = createEventReader({
      maxBytes,
      onEvent: event => this.#tell(listener => listener.hear(event)),
      onId: id => this.#lastEventId = id,
      onRetry: wait => this.#leastWait = wait,
      onTooLarge: () => {
        const error = new ActionApiError(`${label}: an event is larger than ${maxBytes} bytes.`, { kind: 'limit' })
        this.listeners.forEach(listener => listener.report(error))
        catchUp()
      },
    })
    const reader = body.getReader()
    const age = startAge()
    this.#setStatus('open')
    if (!isFirst) catchUp()
    try {
      for (let next = await reader.read(); !next.done && !signal.aborted; next = await reader.read()) parse(next.value)
    }
    finally {
      if (age() >= SOUND) this.#retries = 0
    }
  }

  #reconnect(headers: Headers | undefined): void {
    const backoff = retryDelay(new ActionApiError('', { kind: 'network' }), headers, this.#retries++) ?? LONGEST_WAIT
    const connect = () => {
      this.#cancelWait?.()
      void this.#connect()
    }
    const cancelTimer = after(Math.max(backoff, this.#leastWait), connect)
    globalThis.addEventListener?.('online', connect)
    this.#cancelWait = () => {
      cancelTimer()
      globalThis.removeEventListener?.('online', connect)
    }
    this.#setStatus('connecting')
  }
}
