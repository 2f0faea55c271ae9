import { ActionApiError, isError } from 'nuxt-shapestore/runtime'
import type { Issue } from '#shared/shapes'

export const STATUSES = new Map<Issue['status'], string>([
  ['backlog', 'Backlog'],
  ['todo', 'To do'],
  ['doing', 'In progress'],
  ['done', 'Done'],
])

export const PRIORITIES = new Map([[4, 'Urgent'], [3, 'High'], [2, 'Medium'], [1, 'Low']])

/** What a notice calls each write, and the page on which to try it again. */
export const WRITES: Record<string, { subject: string, done: string, page: string }> = {
  'POST /api/issues': { subject: 'The issue', done: 'created', page: '/issues/new' },
  'PATCH /api/issues/:id': { subject: 'Your change', done: 'saved', page: '/issues/:id' },
  'DELETE /api/issues/:id': { subject: 'The issue', done: 'deleted', page: '/issues/:id' },
  'POST /api/issues/:id/close': { subject: 'The issue', done: 'marked as done', page: '/issues/:id' },
  'POST /api/issues/:id/comments': { subject: 'Your comment', done: 'posted', page: '/issues/:id' },
  'PATCH /api/people/:id': { subject: 'The name', done: 'saved', page: '/people' },
}

const faultShape = shape(f => ({ message: f.string() }))
const refusalShape = shape.extend(faultShape, f => ({ data: f.array(faultShape).optional() }))

/** The server's words in the body of a refusal: those about a field, if there are any. */
export function reasonIn(body: unknown): string {
  const refusal = refusalShape.safeParse(body).data
  return refusal?.data?.map(({ message }) => `${message}.`).join(' ') ?? refusal?.message ?? 'No reason was given.'
}

/** A failed read in words for a visitor. An error's own message is for developers. */
export function explain(error: Error): string {
  if (!isError(error, ActionApiError)) return 'The server sent something unexpected.'
  return error.serverMessage ?? 'No usable reply came from the server.'
}
