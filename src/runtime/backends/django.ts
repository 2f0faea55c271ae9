import { at, metaFrom, urlIn } from './shared'
import type { PageMeta } from './shared'

/**
 * Django REST framework, paged or not. End `url` in a slash, as its routers do.
 *
 * @example
 * createResource({ ...django, name: 'tasks', url: '/api/tasks/', shape: taskShape })
 */
export const django = {
  queryFormat: { arrays: 'repeat', aliases: true },
  csrf: { cookie: 'csrftoken', header: 'X-CSRFToken' },
  unwrap: { list: 'results' },
  meta: (reply: unknown): PageMeta => metaFrom({
    count: at(reply, 'count'),
    rows: at(reply, 'results') ?? reply,
    links: [at(reply, 'next'), at(reply, 'previous')],
  }),
  next: (reply: unknown): string | undefined => urlIn(at(reply, 'next')),
} as const
