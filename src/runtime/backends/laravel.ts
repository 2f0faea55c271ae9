import { at, metaFrom, urlIn } from './shared'
import type { PageMeta } from './shared'

const nextOf = (reply: unknown): string | undefined => urlIn(at(reply, 'links', 'next') ?? at(reply, 'next_page_url'))

function previousOf(reply: unknown): string | undefined {
  return urlIn(at(reply, 'links', 'prev') ?? at(reply, 'prev_page_url'))
}

/**
 * Laravel, paged or not, with or without a resource class.
 *
 * @example
 * createResource({ ...laravel, name: 'tasks', url: '/api/tasks', shape: taskShape })
 */
export const laravel = {
  // Asked for anything else, it answers a refused write with a redirect.
  mediaType: 'application/json',
  queryFormat: { arrays: 'brackets', objects: 'brackets', booleans: 'digits', aliases: true },
  csrf: { cookie: 'XSRF-TOKEN', header: 'X-XSRF-TOKEN', url: '/sanctum/csrf-cookie' },
  unwrap: 'data',
  meta: (reply: unknown): PageMeta => metaFrom({
    count: at(reply, 'meta', 'total') ?? at(reply, 'total'),
    rows: at(reply, 'data') ?? reply,
    links: [nextOf(reply), previousOf(reply)],
  }),
  next: nextOf,
  previous: previousOf,
} as const
