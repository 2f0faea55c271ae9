import { isPlain } from '../base/value'
import type { Fields } from '../base/value'
import { decodeRow } from './decode'
import type { ObjectSchema } from './inspect'
import { wireNameOf } from './wire-names'

/** The fields of a row in wire form that do not fit a shape. */
export function misfitsOf(shape: ObjectSchema, wire: unknown): string[] {
  const checked = isPlain(wire) ? decodeRow(shape, wire, 'partial') : undefined
  return checked?.success === false ? checked.error.issues.map(({ path }) => String(path[0])) : []
}

/** Leaves out those of them that `mayGo` allows. Where there are none, it gives the row itself. */
export function withoutMisfits<TWire>(shape: ObjectSchema, wire: TWire, mayGo = (_name: string) => true): TWire {
  const keys = misfitsOf(shape, wire).filter(mayGo).map(name => wireNameOf(shape, name))
  if (!keys.length) return wire
  return Object.fromEntries(Object.entries(wire as Fields).filter(([key]) => !keys.includes(key))) as TWire
}
