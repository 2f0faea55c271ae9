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

export const issueShape = shape(f => ({
  id: f.int(),
  title: f.string().trim().min(1).max(120),
  description: f.string().max(5000),
  status: f.enum(['backlog', 'todo', 'doing', 'done']),
  priority: f.int().min(1).max(4),
  projectId: f.int(),
  assigneeId: f.int().nullable(),
  createdAt: f.date(),
}))

/** What a visitor may write. The form edits it, and the API checks bodies against it. */
export const draftShape = shape.omit(issueShape, { id: true, createdAt: true })

export type Person = ShapeInfer<typeof personShape>
export type Project = ShapeInfer<typeof projectShape>
export type Issue = ShapeInfer<typeof issueShape>
export type Draft = ShapeInfer<typeof draftShape>
export type DraftText = Pick<Draft, 'title' | 'description'>

/** The statuses of the issues that are planned or being worked on. */
export const ACTIVE: Issue['status'][] = ['todo', 'doing']
