import type { Loaded, LoadPage } from '../action/call'
import type { ActionCallOptions, NextPageOf } from '../action/options'
import { stableKey } from '../base/key'
import type { Fields } from '../base/value'
import { failureOf, isLaterPage } from '../http/failure'
import { headerEntries } from '../http/headers'
import { nextLink, nextLinkUrl } from '../http/link'
import type { Reply } from '../http/transport'
import { queryOf, searchOf } from '../http/url'
import { prefetchedPage } from './prefetched-page'
import { edgeOf, keysIn, linkOf, merged, OPPOSITE, progressOf, withPage } from './progress'
import type { Direction, Link, Page, Progress } from './progress'
import type { Use } from './query'

export interface Paging extends Partial<Record<Direction, NextPageOf>> {
  maxPages: number
  /** The side at which new rows are inserted. */
  insertsAt?: Direction
}

/** With `insert`, how many more rows than were held a refetch may load in search of the list's ends. */
const MOST_MISSED = 200

function callFor(options: ActionCallOptions, { params, query, headers }: Link): ActionCallOptions {
  return {
    ...options,
    params: { ...options.params, ...params },
    query: { ...options.query, ...query },
    headers: { ...Object.fromEntries(headerEntries(options.headers)), ...headers },
  }
}

/** Only a URL's query is taken, so that the request, and its credentials, stay with the action's own URL. */
function linkIn(read: NextPageOf | undefined, { data, headers }: Reply, page: number, query: Fields): Link | undefined {
  const link = read === nextLink ? nextLinkUrl(headers) : read?.(data, headers, page, query)
  if (!link) return undefined
  return typeof link === 'string' || link instanceof URL ? { search: searchOf(String(link)) } : link
}

/** One load of an infinite query. The whole list is one result, which the load replaces in one step. */
class PageLoad {
  #progress: Progress = { pages: [], dropped: { next: [], previous: [] } }
  #loaded?: Loaded

  constructor(private readonly paging: Paging, private readonly use: Use, private readonly loadPage: LoadPage) {}

  /** Goes on from the pages that are held while those are up to date. Otherwise they may have shifted. */
  async run(more?: Direction): Promise<Loaded> {
    const known = progressOf(this.use.result)
    const continues = !!more && !!known && !this.#mayHaveShifted(known, more)
    if (continues) this.#progress = known
    else await (known ? this.#reload(known) : this.#start())
    if (more) await this.#extendByNewRows(more)
    return { ...this.#loaded!, paging: this.#progress, age: continues ? this.use.result.age() : 0 }
  }

  get #call() {
    return this.use.target.call!
  }

  /** The commit that holds the list. */
  get #listAt(): number {
    return Math.max(0, this.#call.commits.findIndex(({ model }) => model.kind === 'list'))
  }

  get #isUnchanged(): boolean {
    return this.#loaded?.reply.absence === 'unchanged'
  }

  #heldKeys(): unknown[] {
    const list = this.use.result.lists[this.#listAt]
    return list?.values('confirmed').map(row => list.table.keyOf(row)) ?? []
  }

  #pagedKeys(): Set<unknown> {
    return new Set(keysIn(this.#progress.pages, this.#listAt))
  }

  #mayHaveShifted(known: Progress, side: Direction): boolean {
    const link = linkOf(known, side)
    if (!link || this.use.result.stale) return true
    // The server may have carried out a write that it has yet to answer.
    const isWriting = this.#call.host.revalidation.shiftingWrites > 0
    if (!this.paging.insertsAt) return isWriting
    // Here no write makes the result stale. A cursor outlasts a delete, but an offset would skip a row.
    const asked = { ...link.params, ...link.query, ...queryOf(link.search ?? '') }
    const isByPosition = isLaterPage(asked, { cursors: false })
    const held = new Set(this.#heldKeys())
    return isByPosition && (isWriting || keysIn(known.pages, this.#listAt).some(key => !held.has(key)))
  }

  async #start(): Promise<void> {
    const prefetching = prefetchedPage(this.use.target)
    this.#loaded = prefetching && await prefetching
    if (this.#loaded) this.#progress.pages.push(this.#pageOf(this.#loaded, {}, 1))
    else await this.#add('next', {}, 1)
  }

  /** Loads what was held again, from its first page. If that has no `next`, it goes back from the last. */
  async #reload(known: Progress): Promise<void> {
    const { pages, dropped } = known
    const { insertsAt, maxPages } = this.paging
    const side = pages.length > 1 && !pages[0]!.next ? 'previous' : 'next'
    const back = OPPOSITE[side]
    const { asked, number } = edgeOf(pages, back)!
    const held = this.#heldKeys()
    await this.#add(side, asked, number).catch((error) => {
      // The list has shrunk to less than the pages that were dropped.
      if (number === 1 || failureOf(error) !== 'missing') throw error
      return this.#add(side, {}, 1)
    })
    if (this.#progress.pages[0]?.number === number) this.#progress.dropped[back] = dropped[back]

    // Inserted rows have made the list longer than its pages, and must not push those at its ends out.
    const lacksEnd = (end: Direction): boolean => {
      const paged = this.#pagedKeys()
      if (!insertsAt || !held.length || paged.size > held.length + MOST_MISSED) return false
      if (end === insertsAt && !linkOf(known, end)) return true
      return this.#progress.pages.length < maxPages && !paged.has(edgeOf(held, end))
    }
    const goesOn = (end: Direction) => (end === side && this.#progress.pages.length < pages.length) || lacksEnd(end)
    // With `maxPages` the loaded rows never pile up, so the requests are counted too.
    let requestsLeft = pages.length + held.length + MOST_MISSED
    for (const end of [side, back] as const) {
      while (requestsLeft-- > 0 && goesOn(end) && await this.#extend(end));
    }
  }

  /** Inserted rows shift the pages of an offset, so the next one may hold only rows that are there already. */
  async #extendByNewRows(side: Direction): Promise<void> {
    const held = new Set(this.paging.insertsAt ? this.#heldKeys() : [])
    const isRepeat = (keys: unknown[] = []) => keys.length > 0 && keys.every(key => key !== undefined && held.has(key))
    let requestsLeft = held.size
    while (await this.#extend(side) && requestsLeft--) {
      if (!isRepeat(edgeOf(this.#progress.pages, side)?.keys[this.#listAt])) return
    }
  }

  /** Adds the page beyond those that it has, and tells whether there was one. */
  async #extend(side: Direction): Promise<boolean> {
    const link = linkOf(this.#progress, side)
    if (!link || this.#isUnchanged) return false
    const edge = edgeOf(this.#progress.pages, side)!
    try {
      await this.#add(side, link, edge.number + (side === 'next' ? 1 : -1))
      return true
    }
    catch (error) {
      // Writes may have left the list with fewer pages than it had.
      const isPastEnd = !!this.#loaded && this.use.result.stale && failureOf(error) === 'missing'
      if (!isPastEnd) throw error
      edge[side] = undefined
      this.#progress.dropped[side] = []
      return false
    }
  }

  async #add(side: Direction, asked: Link, number: number): Promise<void> {
    const { use: { target, result }, paging: { maxPages, insertsAt } } = this
    const isOwnCall = !Object.keys(asked).length
    const loaded = await (isOwnCall ? this.loadPage() : this.loadPage(callFor(target.options, asked), asked.search))
    const [earlier, { pages }] = [this.#loaded, this.#progress]
    this.#loaded = loaded
    if (this.#isUnchanged) return

    this.#progress = withPage(this.#progress, this.#pageOf(loaded, asked, number), side, maxPages)
    const changes = loaded.changes.map((change, index) => {
      const { kind, table } = this.#call.commits[index]!.model
      const hasRows = kind === 'list' && (change?.mode === 'set' || change?.mode === 'add')
      // Taken only now, since another read may have brought newer values meanwhile.
      const held = earlier ? earlier.changes[index]?.rows : result.lists[index]?.values('confirmed')
      if (!hasRows || !pages.length || !held) return change
      const kept = pages.length >= maxPages ? keysIn(this.#progress.pages, index) : undefined
      const rows = merged(held, change.rows, { table, side, paged: keysIn(pages, index), kept, insertsAt })
      return { ...change, rows, value: rows }
    })
    this.#loaded = { ...loaded, changes }
  }

  #pageOf({ changes, reply }: Loaded, asked: Link, number: number): Page {
    const { commits, context } = this.#call
    const query = { ...context.query, ...asked.query, ...queryOf(asked.search ?? '') }
    const [next, previous] = [this.paging.next, this.paging.previous].map((read) => {
      const link = linkIn(read, reply, number, query)
      // A server that points back at the same page would never end.
      return stableKey(link) === stableKey(asked) ? undefined : link
    })
    if (previous?.search !== undefined) {
      // The URL of a first page may have no `page` or `offset`, and the call's own must not fill that in.
      const own = Object.keys(context.query).filter(name => isLaterPage({ [name]: context.query[name] }))
      previous.query = Object.fromEntries(own.map(name => [name, undefined]))
    }
    const keys = commits.map(({ model }, index) => changes[index]?.rows.map(row => model.table.keyOf(row)) ?? [])
    return { asked, number, keys, next, previous }
  }
}

/** Loads the pages of an infinite query anew, or with `more` one further page. */
export function pageLoader(paging: Paging, use: Use, more?: Direction) {
  return (loadPage: LoadPage): Promise<Loaded> => new PageLoad(paging, use, loadPage).run(more)
}
