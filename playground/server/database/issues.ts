import type { H3Event } from 'h3'
import { draftShape } from '#shared/shapes'
import type { Draft } from '#shared/shapes'
import { check, refusal } from '../check'
import { sql } from './open'

/** The issue that the URL names. */
export async function findIssue(event: H3Event) {
  const [row] = await sql`SELECT * FROM issues WHERE id = ${getRouterParam(event, 'id') ?? null}`
  if (!row) throw createError({ statusCode: 404, message: 'This issue does not exist. It may have been deleted.' })
  return { ...row, id: Number(row.id) }
}

/** Checks an issue against the shape that the app uses, and that its project and assignee exist. */
export async function checkDraft(value: unknown): Promise<Draft> {
  const draft = check(draftShape, value)
  const [project] = await sql`SELECT 1 FROM projects WHERE id = ${draft.projectId}`
  if (!project) throw refusal('projectId: There is no such project.')
  const [assignee] = await sql`SELECT 1 FROM people WHERE id = ${draft.assigneeId}`
  if (!assignee && draft.assigneeId !== null) throw refusal('assigneeId: There is no such person.')
  return draft
}
