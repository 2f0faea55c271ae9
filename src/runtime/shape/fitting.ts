import { isTemporaryId } from '../base/temporary-ids'
import type { Fields } from '../base/value'
import { checkStored, decodeRow } from './decode'
import type { ObjectSchema } from './inspect'

/** Whether the value at a path stands in for an identifier. No check can be held against it. */
export function isTemporaryAt(value: unknown, path: readonly PropertyKey[]): boolean {
  return isTemporaryId(path.reduce((inner: unknown, key) => Object(inner)[key], value))
}

/** The fields of a body that a row can hold, as it holds them. Only a `deep` patch may give a part of an object. */
export function fittingFields(shape: ObjectSchema, body: Fields, { deep = false } = {}): Fields {
  const extent = deep ? 'deep' : 'partial'
  function asStored(field: Fields): Fields {
    const checked = checkStored(shape, field, extent)
    if (checked.success || checked.error.issues.every(({ path }) => isTemporaryAt(field, path))) return field
    const decoded = decodeRow(shape, field, extent)
    return decoded.success ? decoded.data as Fields : {}
  }
  const entries = Object.entries(body).flatMap(([name, value]) => Object.entries(asStored({ [name]: value })))
  return Object.fromEntries(entries)
}
