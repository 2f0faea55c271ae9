import { checkDraft, findIssue } from '../../database/issues'
import { sql } from '../../database/open'

export default defineEventHandler(async (event) => {
  const changes = await readBody(event)
  const issue = await findIssue(event)
  const { title, description, status, priority, projectId, assigneeId } = await checkDraft({ ...issue, ...changes })
  const [data] = await sql`UPDATE issues
    SET (title, description, status, priority, projectId, assigneeId) = (${title}, ${description}, ${status}, ${priority}, ${projectId}, ${assigneeId})
    WHERE id = ${issue.id} RETURNING *`
  return { data }
})
