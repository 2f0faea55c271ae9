import { ActionApiError, isError } from 'nuxt-shapestore/runtime'
import type { Issue } from '#shared/shapes'

export const STATUSES = new Map<Issue['status'], string>([
  ['backlog', 'Backlog'],
  ['todo', 'To do'],
  ['doing', 'In progress'],
  ['done', 'Done'],
])

export const PRIORITIES = new Map([[4, 'Urgent'], [3, 'High'], [2, 'Medium'], [1, 'Low']])

const refusalShape = shape(f => ({ message: f.string() }))

/** A failure in words for a visitor. An error's own message is for developers. */
export function explain(error: Error): string {
  if (!isError(error, ActionApiError)) return 'The server sent something unexpected.'
  return refusalShape.safeParse(error.data).data?.message ?? 'The server could not be reached.'
}
