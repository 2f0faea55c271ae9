import { sql } from '../database/open'

export default defineEventHandler(() => sql`SELECT * FROM labels`)
