import { newCommentShape } from '#shared/shapes'
import { check } from '../../../check'
import { findIssue } from '../../../database/issues'
import { sql } from '../../../database/open'
import { announce } from '../../../events'

export default defineEventHandler(async (event) => {
  const { text } = check(newCommentShape, await readBody(event))
  const { id } = await findIssue(event)
  const [comment] = await sql`INSERT INTO comments (issueId, text) VALUES (${id}, ${text}) RETURNING *`
  const data = { ...comment, author: null }
  announce('comment', data)
  setResponseStatus(event, 201)
  return { data }
})
