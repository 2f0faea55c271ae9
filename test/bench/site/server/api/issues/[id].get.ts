export default defineEventHandler(event => issueTable.get(Number(getRouterParam(event, 'id'))))
