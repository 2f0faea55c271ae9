import { computed } from 'vue'
import { sameItems, settleArray } from '../base/value'
import type { Fields } from '../base/value'
import type { Operation } from './operation'
import type { Row } from './row'
import type { Table } from './table'

/** Some of a table's rows in order: what a model shows, or a result. It also holds rows that a pending write hides. */
export class RowList {
  /** What the rows answer. A local list has none. */
  operation?: Operation

  /** What is on show. It stays the same array while it has the same rows. */
  readonly shown = computed<readonly Fields[]>((previous) => {
    this.table.track()
    return settleArray(this.top.values('shown'), previous)
  })

  /** What pending writes have set in this list's place, oldest first. */
  #covers: RowList[] = []
  #rows: readonly Row[] = []
  /** The rows that have been added since `#rows` was right. Absent while it is. */
  #added?: Set<Row>
  /** Ranks only have to sort, so adding or removing a row never shifts the others. The map is built on first use. */
  #ranks?: Map<Row, number>
  readonly #ranksInRows: boolean
  #firstRank = 0
  #nextRank = 0

  constructor(readonly table: Table) {
    this.#ranksInRows = !table.lists.size
    table.lists.add(this)
  }

  /** The list that is on show: the last that a pending write has set, else this one. */
  get top(): RowList {
    return this.#covers.at(-1) ?? this
  }

  /** The array is never changed afterwards. */
  rows(): readonly Row[] {
    const added = this.#added
    if (!added) return this.#rows
    this.#rows = this.sort(this.#rows.filter(row => this.has(row) && !added.has(row)).concat([...added]))
    this.#added = undefined
    return this.#rows
  }

  values(state: 'shown' | 'confirmed'): Fields[] {
    const mayHideTwins = state === 'shown' && this.table.creations.size > 0
    const rows = mayHideTwins ? this.#withoutTwins() : this.rows()
    // Every change of a large list runs this, and overwriting a copy is twice as fast as `map`.
    const values: unknown[] = rows.slice()
    for (let position = 0; position < rows.length; position++) {
      const row = rows[position]!
      values[position] = state === 'shown' ? row.shown : row.confirmed
    }
    // Only a pending write leaves a row without a value.
    return (this.table.pendingRows.size ? values.filter(Boolean) : values) as Fields[]
  }

  has(row: Row): boolean {
    return this.rankOf(row) !== undefined
  }

  /** Whether a row is on show here. It is not while the list also holds a stand-in that may be this very row. */
  shows(row: Row): boolean {
    if (!row.shown || !this.has(row)) return false
    for (const [standIn, { twins }] of this.table.creations) {
      if (twins.has(row) && this.has(standIn)) return false
    }
    return true
  }

  rankOf(row: Row): number | undefined {
    if (this.#ranksInRows) return row.rank
    this.#ranks ??= new Map(this.#rows.map((held, position) => [held, position]))
    return this.#ranks.get(row)
  }

  sort(rows: Row[]): Row[] {
    return rows.length < 2 ? rows : rows.sort((left, right) => this.rankOf(left)! - this.rankOf(right)!)
  }

  /** Adds the rows that it lacks, at one end. */
  add(rows: readonly Row[], { prepend = false } = {}): void {
    for (const row of prepend ? [...rows].reverse() : rows) {
      if (!this.has(row)) this.#place(row, prepend ? --this.#firstRank : this.#nextRank++)
    }
  }

  remove(row: Row, successor?: Row): void {
    const rank = this.rankOf(row)
    if (rank === undefined) return
    if (successor && !this.has(successor)) this.#place(successor, rank)
    this.#place(row, undefined)
  }

  replace(rows: readonly Row[]): void {
    const previous = this.rows()
    if (sameItems(rows, previous)) return
    const { table } = this
    const inRows = this.#ranksInRows
    for (const row of previous) {
      row.holders--
      if (inRows) row.rank = undefined
    }
    for (let position = 0; position < rows.length; position++) {
      const row = rows[position]!
      row.holders++
      if (inRows) row.rank = position
    }
    this.#rows = rows
    this.#ranks = undefined
    this.#firstRank = 0
    this.#nextRank = rows.length
    previous.forEach(row => table.release(row))
    this.#touch(previous, rows)
  }

  /** Shows another list in this one's place. */
  cover(list: RowList): void {
    this.#setCovers([...this.#covers, list])
  }

  uncover(isOver: (cover: RowList) => boolean): void {
    if (this.#covers.length) this.#setCovers(this.#covers.filter(cover => !isOver(cover)))
  }

  /** Lets go of the rows, for good. */
  dispose(): void {
    this.replace([])
    this.table.lists.delete(this)
  }

  #withoutTwins(): readonly Row[] {
    const held = [...this.table.creations].filter(([standIn]) => this.has(standIn))
    const twins = new Set(held.flatMap(([, creation]) => [...creation.twins]))
    return twins.size ? this.rows().filter(row => !twins.has(row)) : this.rows()
  }

  #setCovers(covers: RowList[]): void {
    const previous = this.top.rows()
    this.#covers = covers
    this.#touch(previous, this.top.rows())
  }

  #place(row: Row, rank: number | undefined): void {
    if (this.#ranksInRows) row.rank = rank
    else if (rank === undefined) this.#ranks!.delete(row)
    else this.#ranks!.set(row, rank)

    this.#added ??= new Set()
    if (rank === undefined) this.#added.delete(row)
    else this.#added.add(row)
    row.holders += rank === undefined ? -1 : 1
    this.table.release(row)
    this.table.touch(row)
  }

  #touch(...lists: (readonly Row[])[]): void {
    const { table } = this
    table.touch()
    if (table.followers.size) lists.forEach(rows => rows.forEach(row => table.touch(row)))
  }
}
