import * as z from 'zod'

export const PROJECTS = 800
export const ISSUES_URL = 'http://127.0.0.1/issues'

const STATUSES = ['open', 'started', 'closed']
const TOPICS = ['Search drops the last filter', 'Export times out', 'Avatar is blurred on a phone', 'Typo in the welcome mail']

export const issueSchema = z.object({
  id: z.number(),
  title: z.string(),
  status: z.enum(STATUSES),
  votes: z.number(),
  projectId: z.number(),
  updatedAt: z.string(),
})
export const projectSchema = z.object({ id: z.number(), name: z.string() })

/** With checks, formats, a nested object and an array, so that no row can pass by Zod. */
export const richIssueSchema = issueSchema.extend({
  title: z.string().min(1).max(200),
  updatedAt: z.iso.datetime(),
  author: z.object({ name: z.string(), email: z.email() }),
  labels: z.array(z.string()),
})

export const customerSchema = z.object({ id: z.number(), name: z.string() })
export const orderSchema = z.object({
  id: z.number(),
  total: z.number(),
  placedAt: z.string(),
  customer: customerSchema,
})

/** Seeded, so that every contender gets the same rows and the same changes. */
export function createRandom(seed) {
  return limit => (seed = seed * 48_271 % 2_147_483_647) % limit
}

export function createIssues(count) {
  const random = createRandom(1)
  return Array.from({ length: count }, (_, index) => ({
    id: index + 1,
    title: `${TOPICS[random(TOPICS.length)]} (${index + 1})`,
    status: STATUSES[random(STATUSES.length)],
    votes: random(1e6),
    projectId: index % PROJECTS + 1,
    updatedAt: new Date(1.7e12 + random(3e7) * 1000).toISOString(),
  }))
}

export const createRichIssues = count => createIssues(count).map(issue => ({
  ...issue,
  author: { name: `Person ${issue.projectId}`, email: `person${issue.projectId}@example.com` },
  labels: ['bug', 'design', 'urgent'].slice(issue.id % 4),
}))

export const createCustomers = count =>
  Array.from({ length: count }, (_, index) => ({ id: index + 1, name: `Customer ${index + 1}` }))

/** Each customer is embedded in ten orders, from all over the list. */
export function createOrders(count) {
  const customers = createCustomers(count / 10)
  return createIssues(count).map(({ id, votes, updatedAt }, index) => (
    { id, total: votes, placedAt: updatedAt, customer: { ...customers[index % customers.length] } }
  ))
}

export const createProjects = () => Array.from({ length: PROJECTS }, (_, index) => ({ id: index + 1, name: `Project ${index + 1}` }))

/** The schemas that every contender validates the served rows with. */
export const served = {}

/** Makes `fetch` answer with these rows from memory, so that no figure holds the network's noise. */
export function serve(rows, schema = issueSchema) {
  if (served.row !== schema) Object.assign(served, { row: schema, list: z.array(schema) })
  const bytes = new TextEncoder().encode(JSON.stringify(rows))
  globalThis.fetch = async () => new Response(bytes, { headers: { 'content-type': 'application/json' } })
}

/** How the peers load. They validate too, as the store does. */
export const fetchIssues = async () => served.list.parse(await (await fetch(ISSUES_URL)).json())

export const byVotes = (left, right) => right.votes - left.votes
export const byTop = (left, right) => right.top - left.top

/** Projects by their most voted issue, in one pass over the issues. */
export function rank(projects, issues, onMap) {
  const tops = []
  for (const { projectId, votes } of issues) {
    if (!(tops[projectId] >= votes)) tops[projectId] = votes
  }
  return projects.map((project) => {
    onMap()
    return { ...project, top: tops[project.id] }
  }).sort(byTop)
}
