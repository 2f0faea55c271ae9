/**
 * FastAPI. It has no paging of its own, so give `meta` and `next` for yours. Where the collection's URL ends in a
 * slash and a row's does not, `rowUrl` saves a redirect.
 *
 * @example
 * createResource({ ...fastapi, name: 'tasks', url: '/tasks/', rowUrl: '/tasks/:id', shape: taskShape })
 */
export const fastapi = {
  queryFormat: { arrays: 'repeat', aliases: true },
} as const
