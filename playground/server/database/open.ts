import type { DatabaseSync } from 'node:sqlite'
import { fold } from '#shared/fold'
import { migrate } from './migrate'

async function open() {
  const db = useDatabase()
  // SQLite's own `lower` knows only ASCII.
  const sqlite = await db.getInstance() as DatabaseSync
  sqlite.function('fold', { deterministic: true }, text => fold(String(text)))
  await migrate(db)
  return db
}

let opened: ReturnType<typeof open> | undefined

export type Row = Record<string, unknown>

/** Runs a statement, with each `${value}` as a bound parameter. The first use fills a new database with sample data. */
export async function sql(strings: TemplateStringsArray, ...values: (string | number | null)[]): Promise<Row[]> {
  const db = await (opened ??= open())
  const { rows = [] } = await db.sql(strings, ...values)
  return rows
}
