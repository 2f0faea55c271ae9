import { equal } from '../base/value'
import type { Fields } from '../base/value'
import type { Collection } from '../port/collection'
import type { Trace } from './memory'

export interface Verdict {
  applies: boolean
  /** Only the server can tell what the row is now. */
  isDoubtful: boolean
}

/** An upsert of a removed row is late, or the row has been restored. Where a query can ask, the server decides. */
function isRestored(collection: Collection, fields: Fields, { pushes, endedBy }: Trace): boolean {
  if (collection.isQueried()) return false
  if (collection.version) return collection.hasOlderVersion(pushes.at(-1), fields)
  // A model that has never been read has only the stream to go by.
  return !collection.hasBeenRead() && endedBy === 'push'
}

/** A stream may be late, or repeat itself. Decides whether an upsert is a fact, and whether to ask the server too. */
export function judge(collection: Collection, fields: Fields, held: Fields | undefined, trace: Trace): Verdict {
  const { pushes } = trace
  if (trace.endedBy && !held) {
    const applies = isRestored(collection, fields, trace)
    return { applies, isDoubtful: !applies }
  }

  const newer = pushes.filter(pushed => collection.hasOlderVersion(fields, pushed))
  if (held ? collection.hasOlderVersion(fields, held) : newer.length) {
    // The pushes that overtook this one may have been about other fields.
    const isLost = (name: string) => !equal(held?.[name], fields[name]) && !newer.some(pushed => name in pushed)
    return { applies: false, isDoubtful: newer.length > 0 && Object.keys(fields).some(isLost) }
  }

  const { version } = collection
  const hasVersion = version !== undefined && fields[version] != null
  const goesBack = !equal(pushes.at(-1), fields) && pushes.some(pushed => equal(pushed, fields))
  return { applies: true, isDoubtful: goesBack && !hasVersion }
}
