import { findIssue } from '../../database/issues'
import { sql } from '../../database/open'

export default defineEventHandler(async (event) => {
  const { id } = await findIssue(event)
  await sql`DELETE FROM issues WHERE id = ${id}`
  return null
})
