import type { Change } from './change'

/** How many changes a write that hangs can keep in memory, give or take as many again. */
const MOST_BEHIND = 250

/** A link in the chain of a table's changes. */
interface Moment {
  change?: Change
  next?: Moment
}

/** The place in a table's history at which a request was sent. */
export class Bookmark {
  /** Some of the changes since then have been forgotten. */
  hasGap = false

  constructor(private at: Moment, private position: number) {}

  /** The changes since then, oldest first. */
  changes(): Change[] {
    const changes: Change[] = []
    for (let { at } = this; at.change; at = at.next!) changes.push(at.change)
    return changes
  }

  forgetBefore(position: number): void {
    for (; this.position < position; this.position++) {
      this.at = this.at.next!
      this.hasGap = true
    }
  }
}

/** A table keeps only the last link, so a change is remembered for as long as a request from before it is running. */
export class History {
  /** The bookmarks of running writes. A read has a timeout, and a write may hang for good. */
  readonly #bounded = new Set<Bookmark>()
  #now: Moment = {}
  #position = 0

  bookmark(): Bookmark {
    return new Bookmark(this.#now, this.#position)
  }

  /** One that forgets what is far behind, until it is released. */
  boundedBookmark(): Bookmark {
    const bookmark = this.bookmark()
    this.#bounded.add(bookmark)
    return bookmark
  }

  release(bookmark: Bookmark): void {
    this.#bounded.delete(bookmark)
  }

  add(change: Change): void {
    const last = this.#now
    this.#now = { change: undefined, next: undefined }
    last.change = change
    last.next = this.#now
    this.#position++
    if (this.#position % MOST_BEHIND) return
    for (const bookmark of this.#bounded) bookmark.forgetBefore(this.#position - MOST_BEHIND)
  }
}
