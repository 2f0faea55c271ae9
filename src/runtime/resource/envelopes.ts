import { isPlain } from '../base/value'
import { columnsOf, wireNameOf } from '../shape/wire-names'
import type { EnvelopeOptions, Unwrapper } from './options'
import type { Resource } from './resource'

/** An array of one row counts as that row. */
export const onlyRow = (data: unknown): unknown => Array.isArray(data) && data.length === 1 ? data[0] : data

/** Whether a reply that has the envelope's key is a row with a column of that name. */
function isBareRow({ shape, detail = shape, identifier }: Resource, reply: Record<string, unknown>, key: string) {
  const columns = new Set([...columnsOf(shape), ...columnsOf(detail)])
  const countIn = (value: unknown) => isPlain(value) ? Object.keys(value).filter(name => columns.has(name)).length : 0
  const inner = countIn(Array.isArray(reply[key]) ? reply[key][0] : reply[key])
  if (Object.hasOwn(reply, wireNameOf(shape, identifier))) return columns.has(key) || countIn(reply) > inner
  return columns.has(key) && reply[key] !== null && !inner
}

type Content = 'list' | 'row'

/** The commit's `transform` for a reply with this content. Without one, the reply may hold a list or a row. */
export function unwrapper(
  { resource, name, options: { unwrap } }: { resource: Resource, name: string, options: EnvelopeOptions },
  content?: Content,
): ((reply: unknown) => unknown) | undefined {
  const unwrapperOf = (kind: Content): Unwrapper | undefined => typeof unwrap === 'object' ? unwrap[kind] : unwrap

  function take(reply: unknown, kind: Content): unknown {
    const by = unwrapperOf(kind)
    if (reply == null || !by) return reply
    if (typeof by === 'function') return by(reply, name)
    // A reply without the key is left whole, so that validation names the keys that it has.
    if (!isPlain(reply) || !Object.hasOwn(reply, by)) return reply
    return kind === 'row' && isBareRow(resource, reply, by) ? reply : reply[by]
  }

  /** A function that is written for one content may throw at the other, or at a reply such as `{ deleted: 3 }`. */
  function attempt(reply: unknown, kind: Content): unknown {
    try {
      return take(reply, kind)
    }
    catch (error) {
      if (!(error instanceof TypeError)) throw error
    }
  }

  if (content) return unwrapperOf(content) ? reply => take(reply, content) : undefined
  if (!unwrap) return undefined
  return (reply) => {
    const rows = unwrapperOf('list') === unwrapperOf('row') ? undefined : attempt(reply, 'list')
    return Array.isArray(rows) ? rows : attempt(reply, 'row')
  }
}
