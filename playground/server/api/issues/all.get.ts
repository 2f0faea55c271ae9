import { embed } from '../../database/issues'
import { sql } from '../../database/open'

export default defineEventHandler(async () => ({
  data: await embed(await sql`SELECT id, title, status, priority, projectId, assigneeId, labelIds, createdAt, version
    FROM issues ORDER BY id DESC`),
}))
