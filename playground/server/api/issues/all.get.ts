import { sql } from '../../database/open'

export default defineEventHandler(async () => ({
  data: await sql`SELECT id, title, status, priority, projectId, assigneeId, createdAt, version FROM issues
    ORDER BY id DESC`,
}))
