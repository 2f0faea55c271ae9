import { renameShape } from '#shared/shapes'
import { check, checkVersion } from '../../check'
import { sql } from '../../database/open'
import { findPerson } from '../../database/people'
import { announce } from '../../events'

export default defineEventHandler(async (event) => {
  const { name } = check(renameShape, await readBody(event))
  const person = await findPerson(event)
  checkVersion(event, person)
  const [saved] = await sql`UPDATE people SET name = ${name}, version = version + 1
    WHERE id = ${Number(person.id)} RETURNING *`
  announce('person', saved)
  return saved
})
