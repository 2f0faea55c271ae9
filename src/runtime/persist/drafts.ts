import { getCurrentScope, onScopeDispose } from 'vue'
import { isPlain } from '../base/value'
import type { Fields } from '../base/value'
import { logoutsOf } from './forget'
import { decode, encode } from './format'
import type { Envelope } from './format'
import { attempt, claimEpoch, PREFIX, readEpoch } from './storage'

export { attempt }

/** Lets a logout in another tab reach this one, and one here remove the drafts. The Nuxt plugin does so on any page. */
export function followLogouts(app: Parameters<typeof logoutsOf>[0]): void {
  if (app.server) return
  const listeners = new AbortController()
  logoutsOf(app).listen(listeners.signal)
  if (getCurrentScope()) onScopeDispose(() => listeners.abort())
}

/** The drafts of forms, in `sessionStorage`. Where that is full or forbidden, none are kept. */
export function openDrafts() {
  // A draft counts only until the next logout in any tab, which this one may be away for.
  const epoch = readEpoch()
  const keyOf = (name: string) => `${PREFIX}draft:${name}`
  const textOf = (edits: Fields) => encode({ version: 1, epoch, edits })

  return {
    read(name: string): Fields {
      const stored = attempt(() => decode<Envelope & { edits: unknown }>(window.sessionStorage.getItem(keyOf(name))!))
      return stored?.epoch === epoch && isPlain(stored.edits) ? stored.edits : {}
    },

    write(name: string, edits: Fields): void {
      // A `File` cannot be stored, and must not keep the other fields from it.
      const storable = Object.entries(edits).filter(([, edit]) => attempt(() => textOf({ edit })))
      if (!storable.length) return void attempt(() => window.sessionStorage.removeItem(keyOf(name)))
      claimEpoch()
      attempt(() => window.sessionStorage.setItem(keyOf(name), textOf(Object.fromEntries(storable))))
    },
  }
}
