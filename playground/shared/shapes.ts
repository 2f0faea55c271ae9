import { shape } from 'nuxt-shapestore/runtime'
import type { ShapeInfer } from 'nuxt-shapestore/runtime'

export const personShape = shape(f => ({
  id: f.int(),
  name: f.string(),
  role: f.string(),
  hue: f.number(),
}))

export const projectShape = shape(f => ({
  id: f.int(),
  name: f.string(),
  hue: f.number(),
  activeIssues: f.int(),
}))

/** An issue as lists have it. */
export const issueShape = shape(f => ({
  id: f.int(),
  title: f.string().trim().min(1, 'Give it a title').max(120, 'Keep it to 120 characters'),
  status: f.enum(['backlog', 'todo', 'doing', 'done']),
  priority: f.int().min(1).max(4),
  projectId: f.int(),
  assigneeId: f.int().nullable(),
  createdAt: f.date(),
  version: f.int(),
}))

/** An issue as its own page has it. */
export const detailShape = shape.extend(issueShape, f => ({
  description: f.string().max(5000, 'Keep it to 5,000 characters'),
}))

/** What a visitor may write. The forms edit it, and the API checks bodies against it. */
export const draftShape = shape.omit(detailShape, { id: true, createdAt: true, version: true })

export type Person = ShapeInfer<typeof personShape>
export type Project = ShapeInfer<typeof projectShape>
export type Issue = ShapeInfer<typeof issueShape>
export type Draft = ShapeInfer<typeof draftShape>

/** The statuses of the issues that are planned or being worked on. */
export const ACTIVE: Issue['status'][] = ['todo', 'doing']
