import { ACTIVE } from '#shared/shapes'
import { sql } from '../database/open'

export default defineEventHandler(() => sql`SELECT *, (
  SELECT count(*) FROM issues
  WHERE projectId = projects.id AND status IN (SELECT value FROM json_each(${JSON.stringify(ACTIVE)}))
) AS activeIssues FROM projects`)
