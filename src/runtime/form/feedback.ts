import { computed, shallowRef } from 'vue'
import { ActionApiError } from '../base/errors'
import type { FieldErrors } from '../base/errors'
import { equal, getOwn, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { createKeyed } from './keyed'
import { where } from './schema'

const fieldsWhere = (messages: FieldErrors, test: (field: string) => boolean): FieldErrors =>
  where(messages, path => test(path.split('.')[0]!))

/** The value at a path, or the deepest on the way to it: a server may name a part that the value lacks. */
function valueAt(values: Fields, path: string): unknown {
  const [field, ...keys] = path.split('.')
  let value = getOwn(values, field!)
  for (const key of keys) {
    if (!Object.hasOwn(Object(value), key)) break
    value = (value as Fields)[key]
  }
  return value
}

/** Sorts what is wrong into `errors`, by field, and `error`, for all that belongs to no field. */
export function createFeedback(isField: (name: string) => boolean) {
  const [errors, showErrors] = createKeyed<string>()
  const invalid = shallowRef<Error>()
  const failure = shallowRef<Error>()
  /** The server's messages, and the values when they came. */
  let refused: FieldErrors = {}
  let refusedValues: Fields = {}

  /** The first message that has no field to show at. */
  const strayIn = (faults: FieldErrors) => Object.values(fieldsWhere(faults, field => !isField(field))).flat()[0]

  return {
    errors,
    error: computed(() => failure.value ?? invalid.value),

    /** Shows the schema's faults, and those of the server's whose values have not been edited. */
    show(faults: FieldErrors, typed: Fields): void {
      refused = where(refused, path => equal(valueAt(refusedValues, path), valueAt(typed, path)))
      showErrors(mapValues({ ...refused, ...fieldsWhere(faults, isField) }, ([first]) => first!))
      const stray = strayIn(faults)
      if (stray === undefined) invalid.value = undefined
      else if (stray !== invalid.value?.message) invalid.value = new ActionApiError(stray, { fields: faults })
    },

    /** Without `typed`, the failure is not about the values on show. */
    fail(error: Error, typed?: Fields): void {
      const fields = typed && error instanceof ActionApiError ? error.fields : {}
      refused = fieldsWhere(fields, isField)
      refusedValues = typed ?? {}
      const stray = strayIn(fields)
      if (!Object.keys(refused).length) failure.value = error
      // The error's own message may name a field, whose text is on show already, and leave this one untold.
      else failure.value = stray === undefined ? undefined : new ActionApiError(stray, { ...error, cause: error })
    },

    clear(): void {
      refused = {}
      failure.value = undefined
    },
  }
}
