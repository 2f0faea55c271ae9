import { after } from '../base/clock'

/** A request that began during a refresh may be the refresh's own, which would wait for itself. */
const PATIENCE = 10_000

/** Renews the credentials, and tells whether that worked. It never rejects. */
type Refresh = () => Promise<boolean>

/**
 * Lets the requests that get a 401 share one refresh. The returned function is called before a request is sent, and
 * gives the function to call on a 401, which tells whether to send it again.
 */
export function createRefresher(): () => (refresh: Refresh) => Promise<boolean> {
  let finished = 0
  let succeeded = false
  let running: Promise<boolean> | undefined
  let starting = false

  async function run(refresh: Refresh): Promise<boolean> {
    starting = true
    const result = refresh()
    starting = false
    succeeded = await result
    finished++
    running = undefined
    return succeeded
  }

  return () => {
    const seen = finished
    const isRefreshItself = starting
    const overlaps = running
    return async (refresh) => {
      if (isRefreshItself) return false
      // The credentials have changed since this request was sent.
      if (finished !== seen) return running ?? succeeded
      if (!overlaps) {
        running ??= run(refresh)
        return running
      }
      return new Promise((resolve) => {
        const cancel = after(PATIENCE, () => resolve(false))
        overlaps.then(resolve).finally(cancel)
      })
    }
  }
}
