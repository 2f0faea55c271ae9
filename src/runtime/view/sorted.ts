export interface Sortable {
  readonly value: unknown
  /** `undefined` sorts last, in either direction. */
  readonly key: unknown
  /** Breaks ties. */
  readonly rank: number
}

/** A sorted array that is mended one entry at a time. */
export class Sorted {
  /** The entries' values, kept in step so that a reader only has to copy them. */
  readonly values: unknown[]

  constructor(private readonly entries: Sortable[], readonly descending: boolean) {
    this.values = entries.sort((left, right) => this.#compare(left, right)).map(entry => entry.value)
  }

  /** Takes `previous` out and puts `next` in. Only the entries between their two places move. */
  replace(previous: Sortable | undefined, next: Sortable | undefined): void {
    if (!previous && !next) return
    const { entries, values } = this
    const from = previous ? this.#positionOf(previous) : entries.length
    let to = next ? this.#search(next) : entries.length
    if (to > from) to--

    const step = to > from ? 1 : -1
    for (let position = from; position !== to; position += step) {
      entries[position] = entries[position + step]!
      values[position] = values[position + step]
    }
    if (next) {
      entries[to] = next
      values[to] = next.value
    }
    else {
      entries.length = to
      values.length = to
    }
  }

  #compare({ key: left, rank: leftRank }: Sortable, { key: right, rank: rightRank }: Sortable): number {
    if (left === right) return leftRank - rightRank
    if (left === undefined) return 1
    if (right === undefined) return -1
    if (left! < right!) return this.descending ? 1 : -1
    if (left! > right!) return this.descending ? -1 : 1
    return leftRank - rightRank
  }

  /** The position of the first entry that does not come before this one. */
  #search(entry: Sortable): number {
    let low = 0
    let high = this.entries.length
    while (low < high) {
      const middle = (low + high) >>> 1
      if (this.#compare(this.entries[middle]!, entry) < 0) low = middle + 1
      else high = middle
    }
    return low
  }

  #positionOf(entry: Sortable): number {
    // The search can miss: keys of mixed types have no total order, and two entries can share a rank for a moment.
    const position = this.#search(entry)
    return this.entries[position] === entry ? position : this.entries.indexOf(entry)
  }
}
