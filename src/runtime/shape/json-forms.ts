const ISO_DATE = /^(\d{4}-\d\d-(\d\d))(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i
const AMBIGUOUS_DATE = /^\d\d?[./-]\d\d?[./-]\d/

/**
 * Reads an ISO date. One with no offset is UTC, so that server and browser agree. Anything else is left for the
 * schema to refuse; a schema that coerces is kept from guessing the order of day and month.
 */
export function readDate(value: unknown, coerces?: boolean): unknown {
  if (typeof value !== 'string') return value
  const match = ISO_DATE.exec(value)
  if (!match) return coerces && AMBIGUOUS_DATE.test(value) ? Number.NaN : value
  const [, day, dayOfMonth, time = '00:00', offset = 'Z'] = match
  // `Date` would roll 30 February over into March.
  if (+dayOfMonth! > 28 && new Date(day!).getUTCDate() !== +dayOfMonth!) return Number.NaN
  return new Date(`${day}T${time}${offset.length > 1 ? `${offset.slice(0, 3)}:${offset.length > 3 ? offset.slice(-2) : '00'}` : 'Z'}`)
}

/** Reads a digit string or a safe integer. A larger number has been rounded already, so no schema may accept it. */
export function readBigInt(value: unknown): unknown {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : Number.NaN
  return typeof value === 'string' && /^-?\d+$/.test(value) ? BigInt(value) : value
}

/** The readings of a value that went through a URL or an object key, where everything is text. */
export function readingsOf(value: unknown): unknown[] {
  const text = String(value)
  return [value, text, ...(String(+text) === text ? [+text] : []), ...(/^(?:true|false)$/.test(text) ? [text === 'true'] : [])]
}
