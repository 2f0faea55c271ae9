import type { H3Event } from 'h3'
import { ACTIVE, draftShape } from '#shared/shapes'
import type { Draft } from '#shared/shapes'
import { check, refusal } from '../check'
import { announce } from '../events'
import { sql } from './open'
import type { Row } from './open'

/** The issue that the URL names. */
export async function findIssue(event: H3Event): Promise<Row & { id: number }> {
  const [row] = await sql`SELECT * FROM issues WHERE id = ${getRouterParam(event, 'id') ?? null}`
  if (!row) throw createError({ statusCode: 404, message: 'This issue does not exist. It may have been deleted.' })
  return { ...row, id: Number(row.id) }
}

const byId = (rows: Row[]) => new Map(rows.map(row => [row.id, row]))

async function readRelated() {
  return {
    projects: byId(await sql`SELECT id, name, hue FROM projects`),
    people: byId(await sql`SELECT id, name, hue FROM people`),
    labels: byId(await sql`SELECT id, name, hue FROM labels`),
  }
}

/** Issues as the API sends them: with their project, assignee and labels. */
export async function embed(issues: Row[]) {
  const { projects, people, labels } = await readRelated()
  return issues.map(({ labelIds, ...issue }) => ({
    ...issue,
    project: projects.get(issue.projectId),
    assignee: people.get(issue.assigneeId) ?? null,
    labels: JSON.parse(String(labelIds)).map((id: number) => labels.get(id)),
  }))
}

/** Tells every visitor of a saved issue, and gives the reply. */
export async function publish(saved: Row[]) {
  const [data] = await embed(saved)
  announce('issue', data)
  return { data }
}

/** Whether an active issue has the title that this one is given, or is reopened with. */
async function isTaken({ title, status }: Draft, before?: Row) {
  const isReopened = ACTIVE.includes(status) && !(ACTIVE as unknown[]).includes(before?.status)
  if (title === before?.title && !isReopened) return false
  const active = await sql`SELECT 1 FROM issues
    WHERE title = ${title} AND status IN (SELECT value FROM json_each(${JSON.stringify(ACTIVE)}))`
  return active.length > 0
}

/** Checks a new issue, or the changes of one, against the app's shape and against what only the database knows. */
export async function checkDraft(body: object, before?: Row): Promise<Draft> {
  const draft = check(draftShape, { ...before, labelIds: JSON.parse(String(before?.labelIds ?? '[]')), ...body })
  const { projectId, assigneeId, labelIds } = draft
  const { projects, people, labels } = await readRelated()
  const fault = (field: keyof Draft, message: string) => refusal([{ path: [field], message }])
  if (!projects.has(projectId)) throw fault('projectId', 'There is no such project')
  if (assigneeId !== null && !people.has(assigneeId)) throw fault('assigneeId', 'There is no such person')
  if (!labelIds.every(id => labels.has(id))) throw fault('labelIds', 'There is no such label')
  if (await isTaken(draft, before)) throw fault('title', 'An active issue has this title')
  return { ...draft, labelIds: [...new Set(labelIds)] }
}
