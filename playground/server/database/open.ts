import { people, projects, sampleIssues } from './sample-data'

/** One transaction, so that a start that is cut short leaves no half-filled database. */
async function create(db: ReturnType<typeof useDatabase>) {
  await db.exec(`
    BEGIN;
    CREATE TABLE people (id INTEGER PRIMARY KEY, name TEXT NOT NULL, role TEXT NOT NULL, hue REAL NOT NULL);
    CREATE TABLE projects (id INTEGER PRIMARY KEY, name TEXT NOT NULL, hue REAL NOT NULL);
    CREATE TABLE issues (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      title TEXT NOT NULL,
      description TEXT NOT NULL,
      status TEXT NOT NULL,
      priority INTEGER NOT NULL,
      projectId INTEGER NOT NULL REFERENCES projects,
      assigneeId INTEGER REFERENCES people,
      createdAt TEXT NOT NULL
    );
    CREATE INDEX issuesByStatus ON issues (status, projectId);
  `)
  for (const { name, role, hue } of people) {
    await db.sql`INSERT INTO people (name, role, hue) VALUES (${name}, ${role}, ${hue})`
  }
  for (const { name, hue } of projects) await db.sql`INSERT INTO projects (name, hue) VALUES (${name}, ${hue})`
  await db.sql`
    INSERT INTO issues (title, description, status, priority, projectId, assigneeId, createdAt)
    SELECT value->>'title', value->>'description', value->>'status', value->>'priority',
      value->>'projectId', value->>'assigneeId', value->>'createdAt'
    FROM json_each(${JSON.stringify(sampleIssues())})`
  await db.exec('COMMIT')
}

/** Adds what a database of the first layout lacks. */
async function migrate(db: ReturnType<typeof useDatabase>) {
  const { rows } = await db.sql`SELECT 1 FROM pragma_table_info('issues') WHERE name = 'version'`
  if (!rows?.length) await db.exec('ALTER TABLE issues ADD COLUMN version INTEGER NOT NULL DEFAULT 1')
}

async function open() {
  const db = useDatabase()
  const { rows } = await db.sql`SELECT 1 FROM sqlite_schema WHERE name = 'issues'`
  if (!rows?.length) await create(db)
  await migrate(db)
  return db
}

let opened: ReturnType<typeof open> | undefined

/** Runs a statement, with each `${value}` as a bound parameter. The first use fills a new database with sample data. */
export async function sql(strings: TemplateStringsArray, ...values: (string | number | null)[]) {
  const db = await (opened ??= open())
  const { rows = [] } = await db.sql(strings, ...values)
  return rows
}
