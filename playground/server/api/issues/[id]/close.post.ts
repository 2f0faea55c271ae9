import { findIssue } from '../../../database/issues'
import { sql } from '../../../database/open'
import { announce } from '../../../events'

export default defineEventHandler(async (event) => {
  const { id } = await findIssue(event)
  const [data] = await sql`UPDATE issues SET status = 'done', version = version + 1 WHERE id = ${id} RETURNING *`
  announce('upsert', data)
  return { data }
})
