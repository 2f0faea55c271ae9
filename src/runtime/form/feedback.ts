import { computed, shallowRef } from 'vue'
import { ActionApiError } from '../base/errors'
import type { FieldErrors } from '../base/errors'
import { equal, mapValues } from '../base/value'
import type { Fields } from '../base/value'
import { where } from './schema'
import { partAt, snapshot, traceItems } from './snapshot'

const fieldsWhere = (messages: FieldErrors, test: (field: string) => boolean): FieldErrors =>
  where(messages, path => test(path.split('.')[0]!))

/** Where a part that was sent is now, and whether it has been edited. Nothing while its item is out of the array. */
function trace(path: string, sent: Fields, values: Fields): { path: string, isEdited: boolean } | undefined {
  const keys = path.split('.')
  let [earlier, later]: unknown[] = [sent, values]
  for (const [depth, key] of keys.entries()) {
    // A server may name a part that the value lacks.
    if (depth && !Object.hasOwn(Object(earlier), key)) break
    if (Array.isArray(earlier) && Array.isArray(later)) keys[depth] = String(traceItems(earlier, later)[+key])
    if (keys[depth] === '-1') return undefined
    earlier = partAt(earlier, [key])
    later = partAt(later, [keys[depth]!])
  }
  return { path: keys.join('.'), isEdited: !equal(earlier, snapshot(later)) }
}

/** Sorts the schema's `faults` and a save's failure into `errors`, by field, and `error`, for all that has no field. */
export function createFeedback(isField: (name: string) => boolean, values: () => Fields, faults: () => FieldErrors) {
  const failure = shallowRef<Error>()
  /** The server's messages, and the snapshot that they are about. */
  const refusal = shallowRef<{ messages: FieldErrors, sent: Fields }>({ messages: {}, sent: {} })
  const traceOf = (path: string) => trace(path, refusal.value.sent, values())

  /** The first message that has no field to show at. */
  const strayIn = (messages: FieldErrors) => Object.values(fieldsWhere(messages, field => !isField(field))).flat()[0]

  /** The server's messages whose values are as they were sent, at the paths that those have now. */
  function refused(): FieldErrors {
    return Object.fromEntries(Object.entries(refusal.value.messages).flatMap(([path, texts]) => {
      const now = traceOf(path)
      return now && !now.isEdited ? [[now.path, texts]] : []
    }))
  }

  const invalid = computed<Error | undefined>((last) => {
    const stray = strayIn(faults())
    if (stray === undefined) return undefined
    return stray === last?.message ? last : new ActionApiError(stray, { fields: faults() })
  })

  return {
    errors: computed(() => mapValues({ ...refused(), ...fieldsWhere(faults(), isField) }, ([first]) => first!)),
    error: computed(() => failure.value ?? invalid.value),

    /** The paths of the server's messages whose values have been edited. */
    outdated: () => Object.keys(refusal.value.messages).filter(path => traceOf(path)?.isEdited),

    /** Ends messages for good, so that typing the refused text again does not bring them back. */
    dismiss(paths: string[]): void {
      const { messages, sent } = refusal.value
      if (paths.length) refusal.value = { messages: where(messages, path => !paths.includes(path)), sent }
    },

    /** Without `sent`, the failure is not about the values on show. */
    fail(error: Error, sent?: Fields): void {
      const fields = sent && error instanceof ActionApiError ? error.fields : {}
      refusal.value = { messages: fieldsWhere(fields, isField), sent: sent ?? {} }
      const stray = strayIn(fields)
      if (!Object.keys(refused()).length) failure.value = error
      // The error's own message may name a field, whose text is on show already, and leave this one untold.
      else failure.value = stray === undefined ? undefined : new ActionApiError(stray, { ...error, cause: error })
    },

    clear(): void {
      refusal.value = { messages: {}, sent: {} }
      failure.value = undefined
    },
  }
}
