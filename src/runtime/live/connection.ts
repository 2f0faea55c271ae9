import type { EventSourceMessage } from 'eventsource-parser'
import { after, startAge } from '../base/clock'
import { ActionApiError } from '../base/errors'
import { retryDelay } from '../http/retry'
import type { Collection } from '../port/collection'
import { openStream } from './open-stream'
import type { Asker, Stream } from './open-stream'
import { createEventReader } from './read-events'
import type { LiveStatus, Subscription } from './source'
import { shouldYieldConnection } from './tab'

/** A stream that has lasted this long was sound, so the backoff starts over. */
const SOUND = 5000
/** The wait where `Retry-After` asks for more than a request would wait. */
const LONGEST_WAIT = 60_000

export interface Listener extends Subscription, Asker {
  hear: (event: EventSourceMessage) => void
  /** Events may have been missed. */
  catchUp: () => void
}

function mayPass(fault: ActionApiError): boolean {
  return (fault.kind === 'http' && fault.status! >= 500) || retryDelay(fault, undefined, 0) !== undefined
}

/** One event stream, kept open for all who listen to it. It is `open` only while it misses nothing. */
export class Connection {
  readonly listeners = new Set<Listener>()
  status: LiveStatus = 'connecting'

  /** The running request. There is none during a wait. */
  #attempt?: AbortController
  /** Cancels the wait for the next attempt, or for the running one's next byte. */
  #cancelTimer?: () => void
  /** The wait that the server has asked for, with `retry:`. */
  #leastWait = 0
  #retries = 0
  #openFor?: () => number
  /** Where the stream has last come from, after a client's base and any redirect. */
  #address: string
  /** The tab is hidden, and has given its connection to the others. */
  #hasYielded = false

  constructor(private readonly stream: Stream, public lastEventId = '') {
    this.#address = stream.url
  }

  add(listener: Listener): void {
    const isCovered = [...this.listeners].some(({ key }) => key === listener.key)
    this.listeners.add(listener)
    listener.setStatus(this.status)
    if (this.status === 'open' && listener.hasGap && !isCovered) listener.catchUp()
    if (this.listeners.size > 1) return
    this.#watchBrowser('addEventListener')
    void this.#connect()
  }

  delete(listener: Listener): void {
    listener.hasGap = true
    this.listeners.delete(listener)
    if (!this.listeners.size) this.#stop()
  }

  /** When the network comes or goes, the socket may be dead with no error to say so. */
  #watchBrowser(method: 'addEventListener' | 'removeEventListener'): void {
    globalThis[method]?.('online', this.#connect)
    globalThis[method]?.('offline', this.#connect)
    globalThis.document?.[method]('visibilitychange', this.#followVisibility)
  }

  #shouldYield(): boolean {
    return !this.stream.whenHidden && shouldYieldConnection(this.#address)
  }

  readonly #followVisibility = (): void => {
    if (this.#shouldYield() !== this.#hasYielded) void this.#connect()
  }

  #setStatus(status: LiveStatus): void {
    this.status = status
    this.listeners.forEach(listener => listener.setStatus(status))
  }

  /** Ends the running request or wait. Whatever opens next has a gap before it. */
  #interrupt(status: LiveStatus): void {
    if (this.status === 'open' && this.#openFor!() >= SOUND) this.#retries = 0
    this.#attempt?.abort()
    this.#attempt = undefined
    this.#cancelTimer?.()
    for (const listener of this.listeners) listener.hasGap = true
    this.#setStatus(status)
  }

  #stop(): void {
    this.#watchBrowser('removeEventListener')
    this.#interrupt('idle')
  }

  #setTimer(delay: number, callback: () => void): void {
    this.#cancelTimer?.()
    this.#cancelTimer = after(delay, callback)
  }

  #awaitByte(): void {
    this.#setTimer(this.stream.idleTimeout, () => this.#reconnect())
  }

  /** Of the listeners that would do the same with an event, only one is told. */
  #tell(tell: (listener: Listener) => void, listeners = [...this.listeners]): void {
    new Map(listeners.map(listener => [listener.key, listener])).forEach(tell)
  }

  readonly #connect = async (): Promise<void> => {
    this.#hasYielded = this.#shouldYield()
    if (this.#attempt || this.#hasYielded) this.#interrupt('connecting')
    // A watcher of the status may have ended the last listener.
    if (this.#hasYielded || !this.listeners.size) return
    this.#attempt = new AbortController()
    const { signal } = this.#attempt
    const asker = this.listeners.values().next().value!
    let fault: ActionApiError | undefined
    let headers: Headers | undefined
    this.#awaitByte()
    try {
      const opened = await openStream(asker, { lastEventId: this.lastEventId, signal })
      const { body, status, url } = opened.response
      if (signal.aborted) return
      // That is how a server says that there will be no more.
      if (status === 204) return this.#stop()
      fault = opened.fault
      headers = opened.response.headers
      this.#address = url || this.stream.url
      if (!fault) await (this.#shouldYield() ? this.#connect() : this.#read(asker.collection, body!, signal))
    }
    catch (error) {
      if (error instanceof ActionApiError) fault = error
    }
    if (signal.aborted) return
    if (!fault || mayPass(fault)) return this.#reconnect(headers)
    this.listeners.forEach(listener => listener.report(fault))
    this.#stop()
  }

  async #read(collection: Collection, body: ReadableStream, signal: AbortSignal): Promise<void> {
    const { label, settings: { maxBytes = 2 ** 26 } } = collection
    const parse = createEventReader({
      maxBytes,
      onEvent: event => this.#tell(listener => listener.hear(event)),
      onId: id => this.lastEventId = id,
      onRetry: wait => this.#leastWait = wait,
      onTooLarge: () => {
        const error = new ActionApiError(`${label}: an event is larger than ${maxBytes} bytes.`, { kind: 'limit' })
        this.listeners.forEach(listener => listener.report(error))
        this.#tell(listener => listener.catchUp())
      },
    })
    const reader = body.getReader()
    this.#openFor = startAge()
    this.#awaitByte()
    this.#tell(listener => listener.catchUp(), [...this.listeners].filter(({ hasGap }) => hasGap))
    this.#setStatus('open')
    for (let next = await reader.read(); !next.done && !signal.aborted; next = await reader.read()) {
      this.#awaitByte()
      parse(next.value)
    }
  }

  #reconnect(headers?: Headers): void {
    this.#interrupt('connecting')
    const backoff = retryDelay(new ActionApiError('', { kind: 'network' }), headers, this.#retries++) ?? LONGEST_WAIT
    if (this.listeners.size) this.#setTimer(Math.max(backoff, this.#leastWait), this.#connect)
  }
}
