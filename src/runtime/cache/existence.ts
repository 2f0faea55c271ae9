import { tick } from '../base/clock'
import { urlKey } from '../base/key'
import { keysOf } from '../model/edit'
import { disagree } from '../model/operation'
import { inScope } from '../model/scope'
import type { Result } from './result'
import type { Written } from './written'

/** Notes in a result of one row whether a write has ended that row. Returns whether it has brought the row about. */
export function noteRowExistence(result: Result, { operation: write, models }: Written): boolean {
  const { commits, operation: read } = result.call!
  const model = commits[0]?.model
  if (commits.length > 1 || model?.kind === 'record') return false
  const change = models.find(written => written.model.table === model?.table)?.change
  if (change && !inScope(read.scope, change.scope)) return false

  const ownChange = change?.model === model?.name ? change?.kind : undefined
  const isSameSubject = read.subject === write.subject && !disagree(read.params, write.params)
  // A delete may be answered with what has taken the row's place.
  const removes = write.kind === 'remove' && ownChange !== 'set'
  const goneAt = result.goneAt.value
  if (isSameSubject && !removes && goneAt && write.since > goneAt) {
    result.goneAt.value = 0
    return true
  }
  const isCleared = ownChange === 'clear' && !read.target
  if (result.hasLostRow || isCleared || (removes && isSameSubject)) result.loseRow()

  const name = urlKey(read.target?.name)
  const isNamed = (key: unknown) => urlKey(key) === name
  if (!read.target || !model || !change || !keysOf(model, change).some(isNamed)) return false
  const exists = change.kind !== 'remove' && change.rows.some(row => isNamed(model.table.keyOf(row) ?? name))
  const wasMissing = !!result.goneAt.value || (!result.outcome.value && !result.reads.size)
  result.goneAt.value = exists ? 0 : tick()
  return exists && wasMissing
}

/** Whether a row that was gone has been read again under its name, as a restored one is by a list. */
export function isRowBack({ goneAt, call }: Result): boolean {
  const { commits: [commit], operation: { target } } = call!
  if (!goneAt.value || !commit || !target) return false
  const { table, identifier } = commit.model
  return table.findBy(identifier, urlKey(target.name), commit.scope).some(row => row.readAt > goneAt.value)
}
