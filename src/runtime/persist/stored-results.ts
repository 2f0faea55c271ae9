import { messageOf } from '../base/errors'
import { equal } from '../base/value'
import type { KeptResult, KeptResults, Ledger, Result, Revision } from '../port/ledger'
import { logoutsOf } from './forget'
import { check, decode, encode } from './format'
import type { Envelope } from './format'
import type { PersistOptions } from './options'
import { asText, attempt, claimEpoch, inTurn, PREFIX, readEpoch } from './storage'
import type { PersistStorage } from './storage'

const DAY = 86_400_000

/** It has a key of its own, so earlier releases never meet it. The results are in the order of their last use. */
type Saved = Envelope & { results: KeptResult[] }

/**
 * Keeps the results that a store's queries used last. They are a cache: what cannot be used is dropped without a word.
 * Each save first reads, so that tabs add to each other's results.
 */
export class StoredResults {
  readonly #key: string
  readonly #results: KeptResults
  readonly #limits: { max: number, maxAge: number }
  /** The results that queries have used and that may still change, the latest last. */
  readonly #used = new Set<Result>()
  /** What the storage held when it was last read or written. */
  #stored: { text: string | null, epoch: number, results: KeptResult[] } = { text: null, epoch: 0, results: [] }
  /** The writes that the stored results have yet to get. */
  #revisions: Revision[] = []
  #isLive = false
  #isQueued = false
  #mustWipe = false
  #hasFailed = false

  constructor(
    private readonly ledger: Ledger,
    private readonly storage: PersistStorage,
    private readonly options: PersistOptions & { version: number },
  ) {
    const { max = 50, maxAge = DAY } = Object(options.queries) as Partial<{ max: number, maxAge: number }>
    this.#limits = { max, maxAge }
    this.#key = `${PREFIX}${encodeURIComponent(ledger.instance.name)}:queries`
    this.#results = ledger.openResults()
    // A synchronous storage is read at once, so that the first query finds its result.
    attempt(() => {
      const item = storage.getItem(this.#key)
      if (typeof Object(item).then === 'function') Promise.resolve(item).catch(() => {})
      else this.#take(asText(item))
    })
    ledger.instance.onReady.push(() => this.#subscribe())
  }

  /** Lets stored results show. Before this they would differ from the server's HTML. */
  goLive(): void {
    this.#isLive = true
    this.#used.forEach(result => this.#restore(result))
  }

  readonly reset = ({ isFromOtherTab = false }): void => {
    this.#used.clear()
    this.#revisions = []
    this.#stored = { text: null, epoch: 0, results: [] }
    this.#mustWipe ||= !isFromOtherTab
    // A logout may leave the page before the update's turn.
    if (!isFromOtherTab) attempt(() => Promise.resolve(this.storage.removeItem(this.#key)).catch(() => {}))
    this.#update()
  }

  #subscribe(): void {
    this.#results.subscribe(result => this.#use(result), (revision) => {
      if (revision) this.#revisions.push(revision)
      this.#update()
    })
    this.#update()
  }

  #use(result: Result): void {
    this.#used.delete(result)
    this.#used.add(result)
    this.#restore(result)
    this.#update()
  }

  #restore(result: Result): void {
    // Another tab may have logged out, and the event that tells so may be late.
    if (!this.#isLive || !this.#results.isWaiting(result) || readEpoch() > this.#stored.epoch) return
    const stored = this.#stored.results.find(({ key }) => key === this.#results.keyOf(result))
    const kept = stored && this.#revised(stored)
    if (kept && this.#isYoung(kept) && this.#fits(kept)) this.#results.restore(result, kept)
  }

  #revised(kept: KeptResult): KeptResult {
    return this.#revisions.reduce((revised, revise) => revise(revised), kept)
  }

  /** The clock may have been set back. */
  #isYoung({ at }: KeptResult): boolean {
    return Math.abs(Date.now() - at) < this.#limits.maxAge
  }

  #fits({ commits }: KeptResult): boolean {
    return commits.every(({ model: name, rows }) => attempt(() => {
      const model = this.ledger.kept[name]!
      check([model], { [name]: model.kind === 'list' ? rows : rows[0] })
      return true
    }))
  }

  #take(text: string | null): void {
    const epoch = readEpoch()
    if (text === this.#stored.text && epoch === this.#stored.epoch) return
    const saved = text === null || this.#mustWipe ? undefined : attempt(() => decode<Saved>(text))
    const isUsable = saved?.version === this.options.version && saved.epoch >= epoch
    const isWhole = ({ commits }: KeptResult) => commits.every(({ rows }) => rows.every(Boolean))
    this.#stored = { text, epoch, results: (isUsable && attempt(() => saved.results.filter(isWhole))) || [] }
  }

  /** All the calls of one tick share one exchange with the storage. */
  #update(): void {
    if (this.#isQueued) return
    this.#isQueued = true
    inTurn(this.storage, () => this.#exchange().catch((error) => {
      const { app, name } = this.ledger.instance
      if (!this.#hasFailed) app.logger.error(`${name}: query results cannot be stored: ${messageOf(error)}.`)
      this.#hasFailed = true
      // A storage that keeps failing must not keep every write and result alive.
      this.#stored.results = this.#merged()
    }))
  }

  async #exchange(): Promise<void> {
    const { storage, ledger: { instance: { app } } } = this
    const { resets } = app
    this.#isQueued = false
    const text = asText(await storage.getItem(this.#key))
    logoutsOf(app).follow()
    // A reset has queued an exchange of its own.
    if (app.resets !== resets) return
    this.#take(text)
    this.#used.forEach(result => this.#restore(result))

    const results = this.#merged()
    const isUpToDate = results.length ? equal(results, this.#stored.results) : text === null
    this.#stored.results = results
    if (!isUpToDate) await this.#write(results, resets)
    if (app.resets === resets) this.#mustWipe = false
  }

  /** If the storage refuses, as a full one does, it tries again with the half that was used last. */
  async #write(results: KeptResult[], resets: number): Promise<void> {
    const { storage, ledger: { instance: { app } } } = this
    const stored = this.#stored
    const text = results.length ? encode<Saved>({ version: this.options.version, epoch: stored.epoch, results }) : null
    claimEpoch()
    try {
      await (text ? storage.setItem(this.#key, text) : storage.removeItem(this.#key))
      Object.assign(stored, { text, results })
    }
    catch (error) {
      if (results.length < 2) throw error
      if (app.resets === resets) await this.#write(results.slice(Math.floor(results.length / 2)), resets)
    }
  }

  /** What to store: the stored results with this tab's news, within the limits. It takes that news off the queue. */
  #merged(): KeptResult[] {
    const byKey = new Map(this.#stored.results.map(kept => [kept.key, this.#revised(kept)]))
    // Those on screen are the ones that were used last.
    const used = [...this.#used].sort((left, right) => Math.sign(left.users.size) - Math.sign(right.users.size))
    for (const result of used) {
      const key = this.#results.keyOf(result)
      const [own, stored] = [this.#results.take(result), byKey.get(key)]
      const isOlder = !!own && !!stored && own.at < stored.at && this.#isYoung(stored)
      const kept = own === undefined || isOlder ? stored : own
      byKey.delete(key)
      if (kept) byKey.set(key, kept.at === stored?.at ? { ...stored, ...kept } : kept)
      if (!result.users.size && !result.reads.size) this.#used.delete(result)
    }
    this.#revisions = []
    const young = [...byKey.values()].filter(kept => this.#isYoung(kept))
    return young.slice(Math.max(0, young.length - this.#limits.max))
  }
}
