import type { ActionApiMethod } from '../base/constants'
import type { ActionApiError } from '../base/errors'
import type { Client } from './client'
import type { HeadersInput } from './headers'
import type { ActionResponse } from './reply'
import type { ActionResolvedApi } from './request'

export interface ActionHooks {
  /** Awaited before the request is sent. It only observes: what it throws is logged. */
  pre?: (context: { request: ActionResolvedApi }) => unknown
  /** Awaited when the exchange has ended, in failure too. Without a `response`, `request.error` says why. */
  post?: (context: { request: ActionResolvedApi & { error?: Error }, response?: ActionResponse }) => unknown
}

export type Awaitable<TValue> = TValue | Promise<TValue>

/** What a `headers` function is told of a request. */
export interface HeadersContext {
  url: string
  method: ActionApiMethod
  /**
   * Whether the URL is under the app's endpoint, or under the internal one of a server render. With no endpoint, that
   * is any relative URL. It is false for a relative URL that goes through a request's own `client`.
   */
  isEndpoint: boolean
}

/** What `configureStores` takes for requests: everything that cannot be JSON. */
export interface RequestConfig {
  /**
   * The ofetch instance that sends every request, or a function that gives one. Its `baseURL`, headers and
   * interceptors apply. Its `retry` and `timeout` do not.
   *
   * @default the platform's `fetch`
   * @example
   * client: $fetch.create({ baseURL: 'https://api.example.com' })
   */
  client?: Client
  /**
   * Headers for every request of this app. A function runs before each request, and again after a `refresh`.
   *
   * @example
   * headers: ({ isEndpoint }) => isEndpoint ? { authorization: `Bearer ${token.value}` } : {}
   */
  headers?: HeadersInput | ((request: HeadersContext) => Awaitable<HeadersInput | undefined>)
  /**
   * Runs once for the requests that get a 401 or a 419 together; each is then sent once more. If it returns `false` or
   * throws, which is logged, they fail.
   */
  refresh?: (error: ActionApiError) => unknown
  /** Hears of each failed call once. Aborted and blocked calls are not failures. */
  onError?: (error: Error, context: { store: string, action: string }) => unknown
}
