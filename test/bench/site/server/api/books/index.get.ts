export default defineEventHandler(() => [...bookTable.values()])
