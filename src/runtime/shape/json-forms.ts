const ISO_DATE
  = /^((?:\d{4}|[+-]\d{6})-\d\d-(\d\d))(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i
const AMBIGUOUS_DATE = /^\d\d?[./-]\d\d?[./-]\d/

/** An offset in the one spelling that `Date` must read. */
function zoneOf(offset: string): string {
  if (offset.length === 1) return 'Z'
  const minutes = offset.length > 3 ? offset.slice(-2) : '00'
  return `${offset.slice(0, 3)}:${minutes}`
}

/**
 * Reads an ISO date. One with no offset is UTC, so that server and browser agree. Anything else is left for the
 * schema to refuse; a schema that coerces is kept from guessing the order of day and month.
 */
export function readDate(value: unknown, coerces?: boolean): unknown {
  if (typeof value !== 'string') return value
  const match = ISO_DATE.exec(value)
  if (!match) return coerces && AMBIGUOUS_DATE.test(value) ? Number.NaN : value
  const [, day, dayOfMonth, time = '00:00', offset = 'Z'] = match
  // What `toISOString` wrote, as most do, needs no rewriting.
  const isStandard = value[10] === 'T' && value[23] === 'Z'
  const date = new Date(isStandard ? value : `${day}T${time}${zoneOf(offset)}`)
  // `Date` would roll 30 February over into March.
  const exists = !Number.isNaN(+date) && (+dayOfMonth! < 29 || new Date(day!).getUTCDate() === +dayOfMonth!)
  if (exists) return date
  return coerces ? Number.NaN : value
}

/** What an ISO date leaves unsaid, so that it names no instant. */
export function missingFromDate(text: string): 'time' | 'offset' | undefined {
  const [, , , time, offset] = ISO_DATE.exec(text) ?? []
  if (!time) return 'time'
  return offset ? undefined : 'offset'
}

/** Reads a digit string or a safe integer. A larger number has been rounded, so a coercing schema must not see it. */
export function readBigInt(value: unknown, coerces?: boolean): unknown {
  const isExact = typeof value === 'string' ? /^-?\d+$/.test(value) : Number.isSafeInteger(value)
  if (isExact) return BigInt(value as number | string)
  return coerces && typeof value === 'number' ? Number.NaN : value
}

/** The readings of a value that went through a URL or an object key, where everything is text. */
export function readingsOf(value: unknown): unknown[] {
  const text = String(value)
  if (String(+text) === text) return [value, text, +text]
  if (text === 'true' || text === 'false') return [value, text, text === 'true']
  return [value, text]
}
