import { checkDraft, findIssue } from '../../database/issues'
import { sql } from '../../database/open'
import { announce } from '../../events'

export default defineEventHandler(async (event) => {
  const changes = await readBody(event)
  const issue = await findIssue(event)
  const draft = await checkDraft({ ...issue, ...changes }, issue.id)
  const { title, description, status, priority, projectId, assigneeId } = draft
  const [data] = await sql`UPDATE issues
    SET (title, description, status, priority, projectId, assigneeId)
      = (${title}, ${description}, ${status}, ${priority}, ${projectId}, ${assigneeId}),
      version = version + 1
    WHERE id = ${issue.id} RETURNING *`
  announce('upsert', data)
  return { data }
})
