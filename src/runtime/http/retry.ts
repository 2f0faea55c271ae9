import type { ActionApiError } from '../base/errors'

const RETRIED = [408, 425, 429, 500, 502, 503, 504]
const FIRST_WAIT = 200
const LONGEST_WAIT = 30_000

/** `Sunday, 06-Nov-94 08:49:37 GMT` */
const SHORT_YEAR = /(\d\d)-([a-z]{3})-(\d\d) /i
/** `Sun Nov  6 08:49:37 1994` */
const NO_ZONE = /^\w+ (\w+) +(\d+) (\S+) (\d+)$/

/** A year of two digits is at most fifty years ahead. */
function fullYear(digits: number): number {
  const latest = new Date().getUTCFullYear() + 50
  return latest - (latest - digits) % 100
}

/** HTTP's two older forms are rewritten as the usual one, which is the only one that all engines read alike. */
function parseDate(text: string | null): number {
  const usual = (text ?? '')
    .replace(SHORT_YEAR, (_, day, month, year) => `${day} ${month} ${fullYear(Number(year))} `)
    .replace(NO_ZONE, '$2 $1 $4 $3 GMT')
  return Date.parse(usual)
}

/** The wait that `Retry-After` asks for. A date is held against the server's clock, since the browser's may be off. */
function askedDelay(headers: Headers): number {
  const asked = headers.get('retry-after')
  const seconds = Number(asked)
  if (!Number.isNaN(seconds)) return seconds * 1000
  const now = parseDate(headers.get('date')) || Date.now()
  return parseDate(asked) - now || 0
}

/** How long to wait before the next try, or nothing if there should be none. `retries` counts those made so far. */
export function retryDelay(error: ActionApiError, headers: Headers | undefined, retries: number): number | undefined {
  const { kind, status } = error
  const mayPass = kind === 'http' ? RETRIED.includes(status!) : kind === 'network' || kind === 'timeout'
  const asked = headers ? askedDelay(headers) : 0
  if (!mayPass || asked > LONGEST_WAIT) return
  const backoff = FIRST_WAIT * 2 ** retries * (1 + Math.random() / 2)
  return Math.max(asked, Math.min(backoff, LONGEST_WAIT))
}
