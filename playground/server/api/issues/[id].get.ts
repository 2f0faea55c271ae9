import { embed, findIssue } from '../../database/issues'

export default defineEventHandler(async (event) => {
  const [data] = await embed([await findIssue(event)])
  return { data }
})
