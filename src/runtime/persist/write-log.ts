import { isPlain } from '../base/value'
import type { Fields } from '../base/value'
import type { Edit } from '../port/edits'
import type { Ledger, MissedWrites } from '../port/ledger'

type Models = Ledger['kept']

const MOST_WRITES = 20
const MOST_ROWS = 20

/**
 * The latest edits that were not reads. A tab whose query fills a model takes these in place of the stored value, which
 * may answer another request. It is a stored format.
 */
export interface WriteLog {
  /** The `id` of the write before the first. */
  after: number
  /** Oldest first. One with no `edit` only says that something was written. */
  writes: { id: number, edit?: Edit }[]
}

/** Data that was stored with no log may follow any writes, so its log starts at a place that no tab has seen. */
export function logOf(saved: { log?: WriteLog, stamp: number } | undefined): WriteLog {
  const isUsable = Array.isArray(saved?.log?.writes) && saved.log.writes.every(isPlain)
  return isUsable ? saved.log! : { after: saved?.stamp ?? 0, writes: [] }
}

const lastIdOf = ({ after, writes }: WriteLog) => writes.at(-1)?.id ?? after

export function writesSince(seen: WriteLog, { after, writes }: WriteLog): MissedWrites {
  const position = [after, ...writes.map(({ id }) => id)].indexOf(lastIdOf(seen))
  const edits = writes.map(({ edit }) => edit)
  return position < 0 ? [undefined, ...edits] : edits.slice(position)
}

/** What may be stored of an edit. A model that is not kept stays out, and so do the fields of a removed row. */
function loggedForm(edit: Edit, kept: Models): Edit | undefined {
  const model = kept[edit.name]
  if (!model || edit.rows.length > MOST_ROWS) return undefined
  const field = edit.options?.by ?? model.identifier
  const bare = (row: Fields) => row[field] == null ? row : { [field]: row[field] }
  return { ...edit, rows: edit.mode === 'remove' ? edit.rows.map(bare) : edit.rows, matchers: edit.matchers?.map(bare) }
}

/** Whether an edit takes away rows that an earlier one holds, which must then not stay behind in the log. */
function erases(edit: Edit, earlier: Edit, kept: Models): boolean {
  const table = kept[edit.name]?.table
  if (!table || table !== kept[earlier.name]?.table || earlier.mode === 'remove' || earlier.deletes) return false
  if (edit.mode !== 'remove' && !edit.deletes) return edit.name === earlier.name && ['set', 'reset'].includes(edit.mode)
  const removed = edit.deletes ? [edit.key] : edit.rows.map(row => table.keyOf(row))
  const written = [earlier.key, earlier.shown, ...earlier.rows.map(row => table.keyOf(row))]
  return removed.some(key => key === undefined || written.includes(key))
}

export function appended(log: WriteLog, edits: readonly Edit[], kept: Models): WriteLog {
  let { writes } = log
  // One more than fits, so that the log starts at a place that no tab has seen if some are left out.
  for (const edit of edits.slice(-MOST_WRITES - 1)) {
    writes = writes.map(write => write.edit && erases(edit, write.edit, kept) ? { id: write.id } : write)
    writes.push({ id: Math.random(), edit: loggedForm(edit, kept) })
  }
  return { after: writes.at(-MOST_WRITES - 1)?.id ?? log.after, writes: writes.slice(-MOST_WRITES) }
}
