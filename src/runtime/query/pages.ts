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

interface LoadOptions {
  /** Takes no page from a prefetch. */
  force: boolean
  /** Loads one further page on this side. */
  more?: Direction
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

function isByPosition({ params, query, search = '' }: Link): boolean {
  return isLaterPage({ ...params, ...query, ...queryOf(search) }, { cursors: false })
}

/** One load of an infinite query. The whole list is one result, which the load replaces in one step. */
class PageLoad {
  #progress: Progress = { pages: [], dropped: { next: [], previous: [] } }
  #loaded?: Loaded

  constructor(
    private readonly paging: Paging,
    private readonly use: Use,
    private readonly loadPage: LoadPage,
    private readonly options: LoadOptions,
  ) {}

  /** Goes on from the pages that are held while those are up to date. Otherwise they may have shifted. */
  async run(): Promise<Loaded> {
    const { paging, use, loadPage, options } = this
    const { more } = options
    const known = progressOf(use.result)
    const continues = !!more && !!known && !use.result.stale && !this.#mayHaveShifted(known, more)
    if (continues) this.#progress = known
    else await (known ? this.#reload(known) : this.#add('next', {}, 1))
    if (more) await this.#extendByNewRows(more)
    // A delete may have overtaken the request. Without `insert`, that has made the result stale.
    const isOvertaken = continues && paging.insertsAt && this.#mayHaveShifted(known, more)
    if (isOvertaken) return new PageLoad(paging, use, loadPage, options).run()
    return { ...this.#loaded!, paging: this.#progress, age: continues ? use.result.age() : 0 }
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
    if (!link) return true
    const { insertsAt } = this.paging
    const { shiftingWrites, lastAt } = this.#call.host.revalidation
    // The server may have carried out a write that it has yet to answer.
    if (!insertsAt) return shiftingWrites > 0
    // Here no write makes the result stale. A cursor outlasts any, but an offset moves.
    const edge = edgeOf(known.pages, side)!
    if (!isByPosition(link) && !isByPosition(edge.asked)) return false
    const { sentAt } = this.use.result
    if (shiftingWrites > 0 || (lastAt.remove ?? 0) > sentAt) return true
    // A new row only makes the next page repeat rows, which is harmless while all from the first on are held.
    const isFirstHeld = insertsAt === 'previous' ? !linkOf(known, insertsAt) : known.pages.at(-1)!.number >= 1
    return !isFirstHeld && (lastAt.add ?? 0) > (side === insertsAt ? 0 : sentAt)
  }

  /** Loads what was held again, from its first page. If that has no `next`, it goes back from the last. */
  async #reload(known: Progress): Promise<void> {
    const { pages, dropped } = known
    const { insertsAt, maxPages } = this.paging
    const leadsOn = this.paging.next && (pages.length === 1 || pages[0]!.next)
    const side = leadsOn ? 'next' : 'previous'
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
      // The row at that end may have been deleted. A page beyond all held rows tells so.
      const heldIn = (keys: unknown[] = []) => keys.some(key => held.includes(key))
      const isPast = heldIn([...paged]) && !heldIn(edgeOf(this.#progress.pages, end)?.keys[this.#listAt])
      return this.#progress.pages.length < maxPages && !paged.has(edgeOf(held, end)) && !isPast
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

  async #load(asked: Link): Promise<Loaded> {
    if (Object.keys(asked).length) return this.loadPage(callFor(this.use.target.options, asked), asked.search)
    const prefetching = this.options.force ? undefined : prefetchedPage(this.use)
    return (prefetching && await prefetching) ?? this.loadPage()
  }

  /**
   * A dropped page that no reply links to is loaded by its old call, such as that for a chat's latest messages. New
   * rows may have moved it away from the held pages, so this follows its links back, and notes the way for later.
   */
  async #nearest(side: Direction, loaded: Loaded, page: Page): Promise<[Loaded, Page]> {
    const edge = edgeOf(this.#progress.pages, side)
    const back = page[OPPOSITE[side]]
    if (!edge || edge[side] || !back || stableKey(back) === stableKey(edge.asked)) return [loaded, page]
    const paged = this.#pagedKeys()
    const isPaged = (key: unknown) => paged.has(key)
    if (keysIn([page], this.#listAt).some(isPaged)) return [loaded, page]

    const nearer = await this.#load(back)
    const nearerPage = this.#pageOf(nearer, back, page.number)
    if (keysIn([nearerPage], this.#listAt).every(isPaged)) return [loaded, page]
    const { pages, dropped } = this.#progress
    this.#progress = { pages, dropped: { ...dropped, [side]: [...dropped[side], back] } }
    return this.#nearest(side, nearer, nearerPage)
  }

  async #add(side: Direction, asked: Link, number: number): Promise<void> {
    const { use: { result }, paging: { maxPages, insertsAt } } = this
    const earlier = this.#loaded
    this.#loaded = await this.#load(asked)
    if (this.#isUnchanged) return

    const [loaded, page] = await this.#nearest(side, this.#loaded, this.#pageOf(this.#loaded, asked, number))
    const { pages } = this.#progress
    this.#progress = withPage(this.#progress, page, side, maxPages)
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
export function pageLoader(paging: Paging, use: Use, options: LoadOptions) {
  return (loadPage: LoadPage): Promise<Loaded> => new PageLoad(paging, use, loadPage, options).run()
}
