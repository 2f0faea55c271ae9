import type { Edit } from '../port/edits'
import { decode, encode } from './format'
import type { Envelope } from './format'
import { asText, attempt, claimEpoch } from './storage'
import type { PersistStorage } from './storage'

type Rescued = Envelope & { edits: Edit[] }

/** Holds the edits that closing pages could not save, a line for each page, in a synchronous storage. */
export class Rescue {
  constructor(private readonly key: string, private readonly storage?: PersistStorage) {}

  /** Tells whether it worked. */
  add(rescued: Rescued): boolean {
    claimEpoch()
    return !!this.#use((storage) => {
      storage.setItem(this.key, [this.read() ?? [], encode(rescued)].flat().join('\n'))
      return true
    })
  }

  /** Removes the edits and returns them. If they cannot be used, it throws and leaves them. */
  take(wanted: Envelope, verify: (edits: Edit[]) => void): Edit[] {
    const text = this.read()
    if (!text) return []
    const edits = text.split('\n').flatMap((line) => {
      const { version, epoch, edits } = decode<Rescued>(line)
      if (epoch < wanted.epoch) return []
      if (version !== wanted.version) throw new Error(`it holds unsaved changes to version ${version}`)
      return edits.map(edit => ({ ...edit }))
    })
    verify(edits)
    this.clear()
    return edits
  }

  read(): string | null {
    return asText(this.#use(storage => storage.getItem(this.key)))
  }

  clear(): void {
    this.#use(storage => storage.removeItem(this.key))
  }

  #use<TResult>(work: (storage: PersistStorage) => TResult): TResult | undefined {
    return attempt(() => work(this.storage ?? window.localStorage))
  }
}
