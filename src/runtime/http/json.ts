import { isPlain } from '../base/value'
import { advised } from './advice'

/** Whether `fetch` sends a value as it is. As JSON or as text, it would lose its content. */
export function isEncoded(value: unknown): value is BodyInit {
  if (typeof value !== 'object') return false
  const classes = [FormData, Blob, URLSearchParams, ArrayBuffer, ReadableStream]
  return ArrayBuffer.isView(value) || classes.some(Class => value instanceof Class)
}

export function refuseEncoded(key: string, value: unknown): void {
  if (!isEncoded(value)) return
  throw new TypeError(advised(`"${key}" holds a file or other raw data, which needs a FormData body`, 'binary'))
}

/** The JSON form of what JSON lacks. */
export function replaceForJson(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value)
  if (value instanceof Set) return [...value]
  if (value instanceof Map) return Object.fromEntries([...value].map(([name, item]) => [textOf(name), item]))
  return value
}

export function toJson(body: unknown): string {
  return JSON.stringify(body, (key, value) => {
    refuseEncoded(key, value)
    return replaceForJson(key, value)
  })
}

export const isContainer = (value: unknown): value is object => isPlain(value) || Array.isArray(value)

/** A value as it stands in a URL, before encoding: dates are ISO text, objects are JSON, and `null` is empty. */
export function textOf(value: unknown): string {
  if (!(value instanceof Date)) return isContainer(value) ? toJson(value) : String(value ?? '')
  if (Number.isNaN(+value)) throw new TypeError(advised('a Date in `params` or `query` is invalid', 'date'))
  return value.toISOString()
}
