import { shape } from 'nuxt-shapestore/runtime'
import { issueShape } from '#shared/shapes'
import { check } from '../../check'
import { embed } from '../../database/issues'
import { sql } from '../../database/open'

const { status } = issueShape.shape

const queryShape = shape(f => ({
  q: f.string().trim().default(''),
  status: f.union([status.transform(one => [one]), f.array(status)]).default(status.options),
  projectId: f.coerce.number().int().nullable().default(null),
  before: f.coerce.number().int().default(Number.MAX_SAFE_INTEGER),
  limit: f.coerce.number().int().min(1).max(100_000).default(30),
}))

/** Newest first, without descriptions. The `Link` header holds the cursor of the next page. */
export default defineEventHandler(async (event) => {
  const { q, status, projectId, before, limit } = check(queryShape, getQuery(event))
  // `instr` and not `LIKE`, where `%` and `_` in a search would be wildcards.
  const [matches] = await sql`SELECT count(*) AS total, json_group_array(id) AS ids FROM issues
    WHERE instr(fold(title), fold(${q}))
      AND status IN (SELECT value FROM json_each(${JSON.stringify(status)}))
      AND projectId = coalesce(${projectId}, projectId)`
  const rows = await sql`SELECT id, title, status, priority, projectId, assigneeId, labelIds, createdAt, version
    FROM issues WHERE id < ${before} AND id IN (SELECT value FROM json_each(${String(matches!.ids)}))
    ORDER BY id DESC LIMIT ${limit + 1}`

  if (rows.length > limit) {
    const { pathname, searchParams } = getRequestURL(event)
    searchParams.set('before', String(rows[limit - 1]!.id))
    setResponseHeader(event, 'link', `<${pathname}?${searchParams}>; rel="next"`)
  }
  return { data: await embed(rows.slice(0, limit)), total: matches!.total }
})
