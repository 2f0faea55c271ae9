import { shape } from 'nuxt-shapestore/runtime'
import { check } from '../../../check'
import { findIssue } from '../../../database/issues'
import { sql } from '../../../database/open'
import type { Row } from '../../../database/open'

const PAGE_SIZE = 5
const queryShape = shape(f => ({ before: f.coerce.number().int().default(Number.MAX_SAFE_INTEGER) }))

/** The latest comments before a cursor, oldest first. `before` is the cursor of the page before, if there is one. */
export default defineEventHandler(async (event) => {
  const { before } = check(queryShape, getQuery(event))
  const { id } = await findIssue(event)
  const people = await sql`SELECT id, name, hue FROM people`
  const rows = await sql`SELECT * FROM comments WHERE issueId = ${id} AND id < ${before}
    ORDER BY id DESC LIMIT ${PAGE_SIZE + 1}`
  const page = rows.slice(0, PAGE_SIZE).reverse()
  const authorOf = (comment: Row) => people.find(person => person.id === comment.authorId) ?? null
  return {
    data: page.map(comment => ({ ...comment, author: authorOf(comment) })),
    before: rows.length > PAGE_SIZE ? page[0]!.id : null,
  }
})
