export default defineEventHandler(() => [...issueTable.values()])
