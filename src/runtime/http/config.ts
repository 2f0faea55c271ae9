import type { ActionApiMethod } from '../base/constants'
import type { ActionApiError } from '../base/errors'
import type { HeadersInput } from './headers'
import type { ActionResponse } from './reply'
import type { ActionResolvedApi } from './request'

export interface ActionHooks {
  /** Awaited before the request is sent. It only observes: what it throws is logged. */
  pre?: (context: { request: ActionResolvedApi }) => unknown
  /** Awaited when the exchange has ended, in failure too. Without a `response`, `request.error` says why. */
  post?: (context: { request: ActionResolvedApi & { error?: Error }, response?: ActionResponse }) => unknown
}

type Awaitable<TValue> = TValue | Promise<TValue>

/** What `configureStores` takes for requests: everything that cannot be JSON. */
export interface RequestConfig {
  /**
   * Headers for every request of this app. A function runs before each request, and again after a `refresh`.
   *
   * @example
   * headers: () => ({ authorization: token.value && `Bearer ${token.value}` })
   */
  headers?: HeadersInput | ((request: { url: string, method: ActionApiMethod }) => Awaitable<HeadersInput | undefined>)
  /**
   * Runs once for the requests that get a 401 together; each is then sent once more. If it returns `false` or throws,
   * which is logged, they fail.
   */
  refresh?: (error: ActionApiError) => unknown
  /** Hears of each failed call once. Aborted and blocked calls are not failures. */
  onError?: (error: Error, context: { store: string, action: string }) => unknown
}
