import type { Change } from './change'

/**
 * A point in the history of a table. Each leads to the next and the table keeps only the last, so a change is
 * remembered for exactly as long as some request from before it is running.
 */
export interface Moment {
  change?: Change
  next?: Moment
}

export class History {
  now: Moment = {}

  add(change: Change): void {
    const { now } = this
    this.now = { change: undefined, next: undefined }
    now.change = change
    now.next = this.now
  }
}

/** The changes since a moment that pass a test, oldest first. */
export function changesSince(moment: Moment, counts: (change: Change) => boolean): Change[] {
  const changes: Change[] = []
  for (let at = moment; at.change; at = at.next!) {
    if (counts(at.change)) changes.push(at.change)
  }
  return changes
}
