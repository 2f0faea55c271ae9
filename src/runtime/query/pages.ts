import type { Loaded, LoadPage } from '../action/call'
import type { ActionCallOptions, NextPage, NextPageOf } from '../action/options'
import { stableKey } from '../base/key'
import type { Fields } from '../base/value'
import type { Result } from '../cache/result'
import { failureOf } from '../http/failure'
import { headerEntries } from '../http/headers'
import { nextLink, nextLinkUrl } from '../http/link'
import type { Reply } from '../http/transport'
import { queryOf, searchOf } from '../http/url'
import type { Change } from '../model/change'
import type { Model } from '../model/model'
import type { Use } from './query'

/** The next page's options, or the query of its URL. */
type Next = NextPage & { search?: string }

/** What is cached beside the rows. It travels in the page. */
interface Progress {
  pages: number
  next?: Next
}

export const progressOf = (result: Result) => result.outcome.value?.paging as Progress | undefined

function withPage(options: ActionCallOptions, { params, query, headers }: NextPage = {}): ActionCallOptions {
  return {
    ...options,
    params: { ...options.params, ...params },
    query: { ...options.query, ...query },
    headers: { ...Object.fromEntries(headerEntries(options.headers)), ...headers },
  }
}

/** Only a URL's query is taken, so that the request, and its credentials, stay with the action's own URL. */
function nextOf(next: NextPageOf, { data, headers }: Reply, page: number, query: Fields): Next | undefined {
  const following = next === nextLink ? nextLinkUrl(headers) : next(data, headers, page, query)
  if (!following) return undefined
  return typeof following === 'string' || following instanceof URL ? { search: searchOf(String(following)) } : following
}

/** Puts earlier rows before a page's. A row that has moved between pages keeps its first place and its newer value. */
function appended(model: Model, earlier?: readonly Fields[], change?: Change): Change | undefined {
  const hasRows = model.kind === 'list' && (change?.mode === 'set' || change?.mode === 'add')
  if (!hasRows || !earlier) return change
  const byKey = new Map([...earlier, ...change.rows].map(row => [model.table.keyOf(row) ?? {}, row]))
  const rows = Object.freeze([...byKey.values()])
  return { ...change, rows, value: rows }
}

/**
 * The whole list is one result, and each load replaces it in one step. It goes on from the last page while the result
 * is up to date; otherwise it starts from the first, since the later pages may have shifted.
 */
export function pageLoader(next: NextPageOf, { target, result }: Use, { more = false } = {}) {
  return async (loadPage: LoadPage): Promise<Loaded> => {
    const { commits, context, host } = target.call!
    // The server may have carried out a write that it has yet to answer.
    const mayHaveShifted = result.stale || host.revalidation.shiftingWrites > 0
    const known = progressOf(result)
    const continues = more && !!known?.next && !mayHaveShifted
    const wanted = (known?.pages ?? 1) + Number(more)
    let progress: Progress = continues ? known : { pages: 0 }
    let loaded: Loaded | undefined

    do {
      const asked = progress.next
      const page = await loadPage(asked && withPage(target.options, asked), asked?.search).catch((error) => {
        // Writes may have left the list with fewer pages than it had.
        const isPastEnd = !!loaded && result.stale && failureOf(error) === 'missing'
        if (!isPastEnd) throw error
      })
      if (!page) return { ...loaded!, paging: { pages: progress.pages } }
      if (page.reply.absence === 'unchanged') return page

      // Taken only now, since another read may have brought newer values meanwhile.
      const held = (index: number) => continues ? result.lists[index]?.values('confirmed') : undefined
      const changes = page.changes.map((change, index) =>
        appended(commits[index]!.model, loaded?.changes[index]?.rows ?? held(index), change))
      loaded = { ...page, changes }

      const pages = progress.pages + 1
      const query = { ...context.query, ...asked?.query, ...queryOf(asked?.search ?? '') }
      const following = nextOf(next, page.reply, pages, query)
      // A server that points back at the same page would never end.
      progress = { pages, next: stableKey(following) === stableKey(asked) ? undefined : following }
    } while (progress.next && progress.pages < wanted)
    return { ...loaded, paging: progress, age: continues ? result.age() : 0 }
  }
}
