import { findIssue, publish } from '../../../database/issues'
import { sql } from '../../../database/open'

export default defineEventHandler(async (event) => {
  const { id } = await findIssue(event)
  return publish(await sql`UPDATE issues SET status = 'done', version = version + 1 WHERE id = ${id} RETURNING *`)
})
