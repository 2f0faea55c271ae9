import { equal } from '../base/value'
import type { Fields } from '../base/value'
import type { Collection } from './collection'
import type { Trace } from './memory'
import { resultsOf } from './results'

export interface Verdict {
  applies: boolean
  /** Only the server can tell what the row is now. */
  isDoubtful: boolean
}

/** An upsert of a removed row is late, or the row has been restored. Where a query can ask, the server decides. */
function isRestored(collection: Collection, fields: Fields, { pushes, removedBy }: Trace): boolean {
  const { instance, model: { table, asked } } = collection
  if (instance.app.revalidates && resultsOf(collection).some(result => result.users.size)) return false
  if (table.options.version) return table.isOlder(pushes.at(-1), fields)
  // A model that has never been read has only the stream to go by.
  return !asked && removedBy === 'push'
}

/** Decides what to do with an upsert that may be late, repeated or out of order. */
export function judge(collection: Collection, fields: Fields, held: Fields | undefined, trace: Trace): Verdict {
  const { table } = collection.model
  const { pushes } = trace
  if (trace.removedBy && !held) {
    const applies = isRestored(collection, fields, trace)
    return { applies, isDoubtful: !applies }
  }

  const newer = pushes.filter(pushed => table.isOlder(fields, pushed))
  if (held ? table.isOlder(fields, held) : newer.length) {
    // The pushes that overtook this one may have been about other fields.
    const isLost = (name: string) => !equal(held?.[name], fields[name]) && !newer.some(pushed => name in pushed)
    return { applies: false, isDoubtful: newer.length > 0 && Object.keys(fields).some(isLost) }
  }

  const { version } = table.options
  const hasVersion = version !== undefined && fields[version] != null
  const goesBack = !equal(pushes.at(-1), fields) && pushes.some(pushed => equal(pushed, fields))
  return { applies: true, isDoubtful: goesBack && !hasVersion }
}
