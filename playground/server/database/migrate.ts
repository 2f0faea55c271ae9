import { comments, labelled, labels, people, projects, sampleIssues } from './sample-data'

type Database = ReturnType<typeof useDatabase>

async function addIssues(db: Database) {
  await db.exec(`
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
}

async function addLabelsAndComments(db: Database) {
  await db.exec(`
    CREATE TABLE labels (id INTEGER PRIMARY KEY, name TEXT NOT NULL, hue REAL NOT NULL);
    CREATE TABLE comments (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      issueId INTEGER NOT NULL REFERENCES issues ON DELETE CASCADE,
      authorId INTEGER REFERENCES people,
      text TEXT NOT NULL
    );
    CREATE INDEX commentsByIssue ON comments (issueId);
    ALTER TABLE issues ADD COLUMN labelIds TEXT NOT NULL DEFAULT '[]';
    ALTER TABLE people ADD COLUMN version INTEGER NOT NULL DEFAULT 1;
  `)
  for (const { name, hue } of labels) await db.sql`INSERT INTO labels (name, hue) VALUES (${name}, ${hue})`
  for (const [title, ids] of Object.entries(labelled)) {
    await db.sql`UPDATE issues SET labelIds = ${JSON.stringify(ids)} WHERE title = ${title}`
  }
  await db.sql`INSERT INTO comments (issueId, authorId, text)
    SELECT issues.id, key % ${people.length} + 1, value FROM issues, json_each(${JSON.stringify(comments)})
    WHERE issues.id = 10000 ORDER BY key`
}

/** Adds what the database lacks, in one transaction, so that a start that is cut short leaves nothing half done. */
export async function migrate(db: Database) {
  async function lacks(table: string, column: string) {
    const { rows } = await db.sql`SELECT 1 FROM pragma_table_info(${table}) WHERE name = ${column}`
    return !rows?.length
  }
  await db.exec('BEGIN')
  if (await lacks('issues', 'id')) await addIssues(db)
  if (await lacks('issues', 'version')) await db.exec('ALTER TABLE issues ADD version INTEGER NOT NULL DEFAULT 1')
  if (await lacks('labels', 'id')) await addLabelsAndComments(db)
  await db.exec('COMMIT')
}
