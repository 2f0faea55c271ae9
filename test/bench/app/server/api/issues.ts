import { createIssues } from '../../../data.js'

const issues = createIssues(Number(process.env.ROWS ?? 0))

export default defineEventHandler(() => issues)
