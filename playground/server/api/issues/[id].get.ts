import { findIssue } from '../../database/issues'

export default defineEventHandler(async event => ({ data: await findIssue(event) }))
