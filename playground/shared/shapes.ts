import { shape } from 'nuxt-shapestore/runtime'
import type { ShapeInfer } from 'nuxt-shapestore/runtime'

export const personShape = shape(f => ({
  id: f.int(),
  name: f.string().trim().min(1, 'Give them a name').max(40, 'Keep it to 40 characters'),
  role: f.string(),
  hue: f.number(),
  version: f.int(),
}))

export const renameShape = shape.pick(personShape, { name: true })

export const projectShape = shape(f => ({
  id: f.int(),
  name: f.string(),
  hue: f.number(),
  activeIssues: f.int(),
}))

/** A label, and what other rows embed of a person or a project. */
export const badgeShape = shape(f => ({ id: f.int(), name: f.string(), hue: f.number() }))

/** An issue as lists have it. */
export const issueShape = shape(f => ({
  id: f.int(),
  title: f.string().trim().min(1, 'Give it a title').max(120, 'Keep it to 120 characters'),
  status: f.enum(['backlog', 'todo', 'doing', 'done']),
  priority: f.int().min(1).max(4),
  project: badgeShape,
  assignee: badgeShape.nullable(),
  labels: f.array(badgeShape),
  createdAt: f.date(),
  version: f.int(),
}))

/** An issue as its own page has it. */
export const detailShape = shape.extend(issueShape, f => ({
  description: f.string().max(5000, 'Keep it to 5,000 characters'),
}))

/** What a visitor may write. The forms edit it, and the API checks bodies against it. */
export const draftShape = shape.extend(
  shape.pick(detailShape, { title: true, description: true, status: true, priority: true }),
  f => ({ projectId: f.int(), assigneeId: f.int().nullable(), labelIds: f.array(f.int()) }),
)

export const commentShape = shape(f => ({
  id: f.int(),
  issueId: f.int(),
  // Visitors do not sign in, so only the sample comments have an author.
  author: badgeShape.nullable(),
  text: f.string().trim().min(1, 'Write something').max(2000, 'Keep it to 2,000 characters'),
}))

export const newCommentShape = shape.pick(commentShape, { text: true })

export type Badge = ShapeInfer<typeof badgeShape>
export type Issue = ShapeInfer<typeof issueShape>
export type Draft = ShapeInfer<typeof draftShape>

/** The statuses of the issues that are planned or being worked on. */
export const ACTIVE: Issue['status'][] = ['todo', 'doing']
