import type { ActionCallOptions } from '../action/options'
import { tagsOf } from '../action/resolve'
import { tick } from '../base/clock'
import { Result } from '../cache/result'
import type { Row } from '../model/row'
import { callOf } from './subject'
import type { Reader } from './subject'

/**
 * Stands in the cache for a read that has not been made, under a key that no query asks for, and calls `onStale` when
 * it is invalidated. Writes and pushes reach the row itself, and only count for a `detail`, which they may omit.
 */
export function standBy({ runner, index }: Reader, options: ActionCallOptions, onStale: () => void, detail?: Row) {
  const call = runner.host.app.server ? undefined : callOf(runner, detail ? options : { ...options, revalidate: false })
  if (!call) return undefined
  const result = new Result(runner.results, `standby ${tick()}`)
  result.use(call)
  result.tags = tagsOf(call, call.settings.tags)
  if (detail) result.listFor(index, 'set')!.replace([detail])
  // With no outcome its row would count as missing, and the next write of it as a reason to fetch.
  result.fill({ steps: [] }, tick())
  result.users.add(() => result.gone.value || onStale())
  return result
}
