import { checkDraft, publish } from '../../database/issues'
import { sql } from '../../database/open'

export default defineEventHandler(async (event) => {
  const draft = await checkDraft(await readBody(event))
  const { title, description, status, priority, projectId, assigneeId, labelIds } = draft
  setResponseStatus(event, 201)
  return publish(await sql`INSERT INTO issues
    (title, description, status, priority, projectId, assigneeId, labelIds, createdAt)
    VALUES (${title}, ${description}, ${status}, ${priority}, ${projectId}, ${assigneeId},
      ${JSON.stringify(labelIds)}, ${new Date().toISOString()})
    RETURNING *`)
})
