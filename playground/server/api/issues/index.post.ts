import { checkDraft } from '../../database/issues'
import { sql } from '../../database/open'
import { announce } from '../../events'

export default defineEventHandler(async (event) => {
  const { title, description, status, priority, projectId, assigneeId } = await checkDraft(await readBody(event))
  const [data] = await sql`INSERT INTO issues (title, description, status, priority, projectId, assigneeId, createdAt)
    VALUES (${title}, ${description}, ${status}, ${priority}, ${projectId}, ${assigneeId}, ${new Date().toISOString()})
    RETURNING *`
  announce('upsert', data)
  setResponseStatus(event, 201)
  return { data }
})
