import { createIssues } from '../../../data.js'

const issues = createIssues(100)

export default defineEventHandler(() => issues)
