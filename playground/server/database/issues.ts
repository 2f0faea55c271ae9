import type { H3Event } from 'h3'
import { ACTIVE, draftShape } from '#shared/shapes'
import type { Draft } from '#shared/shapes'
import { check, refusal } from '../check'
import { sql } from './open'

/** The issue that the URL names. */
export async function findIssue(event: H3Event) {
  const [row] = await sql`SELECT * FROM issues WHERE id = ${getRouterParam(event, 'id') ?? null}`
  if (!row) throw createError({ statusCode: 404, message: 'This issue does not exist. It may have been deleted.' })
  return { ...row, id: Number(row.id) }
}

/** Whether this title would be new to the issue, and an active one has it already. */
async function isTaken(title: string, id: number | null) {
  const [own] = await sql`SELECT 1 FROM issues WHERE id = ${id} AND title = ${title}`
  const [active] = await sql`SELECT 1 FROM issues
    WHERE title = ${title} AND status IN (SELECT value FROM json_each(${JSON.stringify(ACTIVE)}))`
  return !own && !!active
}

/** Checks an issue against the shape that the app uses, and against what only the database knows. */
export async function checkDraft(value: unknown, id: number | null = null): Promise<Draft> {
  const draft = check(draftShape, value)
  const [project] = await sql`SELECT 1 FROM projects WHERE id = ${draft.projectId}`
  if (!project) throw refusal([{ path: ['projectId'], message: 'There is no such project' }])
  const [assignee] = await sql`SELECT 1 FROM people WHERE id = ${draft.assigneeId}`
  if (!assignee && draft.assigneeId !== null) {
    throw refusal([{ path: ['assigneeId'], message: 'There is no such person' }])
  }
  if (await isTaken(draft.title, id)) throw refusal([{ path: ['title'], message: 'An active issue has this title' }])
  return draft
}
