import type { H3Event } from 'h3'
import { sql } from './open'

/** The person that the URL names. */
export async function findPerson(event: H3Event) {
  const [row] = await sql`SELECT * FROM people WHERE id = ${getRouterParam(event, 'id') ?? null}`
  if (!row) throw createError({ statusCode: 404, message: 'This person does not exist.' })
  return row
}
