import { isObject } from './shared'
import type { WriteContext } from './shared'

/** Endings of plurals, each with its singular's. The first that matches applies. */
const SINGULARS: [RegExp, string][] = [
  [/(^|_)people$/, '$1person'],
  [/(^|_)children$/, '$1child'],
  [/(^|_)(news|series|species)$/, '$1$2'],
  [/(^|_)(movie|cookie|tie|cache)s$/, '$1$2'],
  [/(^|_)(status|alias|bus|campus|bonus)(?:es)?$/, '$1$2'],
  [/(^|_)quizzes$/, '$1quiz'],
  [/([^aeiou])ies$/, '$1y'],
  [/(x|ch|sh|ss|zz)es$/, '$1'],
  [/([^s])s$/, '$1'],
]

/** The key that a controller requires: `blog_post` for a store named `blogPosts` or `admin/blog-posts`. */
function keyFor(name: string): string {
  const plural = name.replace(/.*[/:.]/, '').replace(/([a-z\d])([A-Z])/g, '$1_$2').replaceAll('-', '_').toLowerCase()
  const rule = SINGULARS.find(([ending]) => ending.test(plural))
  return rule ? plural.replace(...rule) : plural
}

/**
 * Rails. A JSON body goes under the singular of the store's `name`; for another key, give `wrap`. Rails has no paging
 * of its own, so give `meta` and `next` for your gem's.
 *
 * @example
 * createResource({ ...rails, name: 'tasks', url: '/tasks', shape: taskShape })
 */
export const rails = {
  queryFormat: { arrays: 'brackets', objects: 'brackets', aliases: true },
  wrap: (body: unknown, { name }: WriteContext): unknown => isObject(body) ? { [keyFor(name)]: body } : body,
} as const
