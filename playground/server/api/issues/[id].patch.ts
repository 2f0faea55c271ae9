import { checkVersion } from '../../check'
import { checkDraft, findIssue, publish } from '../../database/issues'
import { sql } from '../../database/open'

export default defineEventHandler(async (event) => {
  const changes = await readBody(event)
  const issue = await findIssue(event)
  checkVersion(event, issue)
  const { title, description, status, priority, projectId, assigneeId, labelIds } = await checkDraft(changes, issue)
  return publish(await sql`UPDATE issues
    SET (title, description, status, priority, projectId, assigneeId, labelIds)
      = (${title}, ${description}, ${status}, ${priority}, ${projectId}, ${assigneeId}, ${JSON.stringify(labelIds)}),
      version = version + 1
    WHERE id = ${issue.id} RETURNING *`)
})
