export default defineEventHandler(async (event) => {
  const issue = issueTable.get(Number(getRouterParam(event, 'id')))
  return Object.assign(issue, await readBody(event))
})
