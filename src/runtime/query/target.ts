import type { ApiCall } from '../action/call'
import type { ActionCallOptions } from '../action/options'
import { cacheKeyOf, resolveCall } from '../action/resolve'
import type { Runner } from '../action/runner'

/** What a query is after at the moment. `call` is missing if its options cannot make a request. */
export interface Target {
  runner: Runner
  options: ActionCallOptions
  key: string
  call?: ApiCall
}

/** Without `options`, the query is not enabled. */
export function targetOf(runner: Runner, options?: ActionCallOptions, { isPaged = false } = {}): Target | undefined {
  const { definition, host, label } = runner
  const noRead = (what: string) => new TypeError(`${label} is a ${what}. A query needs a GET or HEAD action.`)
  if (definition.type !== 'api') throw noRead('handler')
  if (!options) return undefined
  let target: Required<Target>
  try {
    const call = resolveCall(host, label, definition, options)
    target = { runner, options, call, key: cacheKeyOf(call, isPaged) }
  }
  catch (error) {
    // The call fails the same way, and so reports why.
    return { runner, options, key: String(error) }
  }
  if (!target.call.read) throw noRead(`${target.call.request.method} action`)
  return target
}
