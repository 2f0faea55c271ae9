import { findIssue } from '../../database/issues'
import { sql } from '../../database/open'
import { announce } from '../../events'

export default defineEventHandler(async (event) => {
  const { id } = await findIssue(event)
  await sql`DELETE FROM issues WHERE id = ${id}`
  announce('issue-deleted', id)
  return null
})
