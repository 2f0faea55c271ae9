export default defineEventHandler((event) => {
  bookTable.delete(Number(getRouterParam(event, 'id')))
  return null
})
