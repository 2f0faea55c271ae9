import type { createEventStream } from 'h3'

/** One for each open page. */
export const streams = new Set<ReturnType<typeof createEventStream>>()

/** Tells every visitor of a saved row, or of the id of a deleted one. */
export function announce(event: 'issue' | 'issue-deleted' | 'person' | 'comment', data: unknown) {
  for (const stream of streams) stream.push({ event, data: JSON.stringify(data) })
}
