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
export const issuesSchema = z.array(issueSchema)
export const projectSchema = z.object({ id: z.number(), name: z.string() })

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

export const createProjects = () => Array.from({ length: PROJECTS }, (_, index) => ({ id: index + 1, name: `Project ${index + 1}` }))

/** Makes `fetch` answer with these rows from memory, so that no figure holds the network's noise. */
export function serve(rows) {
  const bytes = new TextEncoder().encode(JSON.stringify(rows))
  globalThis.fetch = async () => new Response(bytes, { headers: { 'content-type': 'application/json' } })
}

/** How the peers load. They validate too, as the store does. */
export const fetchIssues = async () => issuesSchema.parse(await (await fetch(ISSUES_URL)).json())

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
