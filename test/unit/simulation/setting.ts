import { createRandom } from './random'

/**
 * The optional features that seeds may use, out of `detail`, `meta` and `pushes`.
 * `SIM_FEATURES=detail,pushes` replaces the list for one run.
 */
const FEATURES = process.env.SIM_FEATURES?.split(',') ?? ['detail', 'meta', 'pushes']

/** The share of resources that have a `source` and no URL. `SIM_FUNCTIONS=1` makes it all of them. */
const FUNCTIONS = Number(process.env.SIM_FUNCTIONS ?? 0.4)

const QUERY_KINDS = ['plain', 'filtered', 'search', 'sorted', 'paged', 'offset', 'cursor', 'row']

/** What stays the same throughout one seed's run: the server's habits, the store and the app. */
export function settingFor(seed, overrides = {}) {
  const random = createRandom(`setting ${seed}`)
  const uses = feature => random.chance(0.35) && FEATURES.includes(feature)
  const [detail, meta, pushes] = ['detail', 'meta', 'pushes'].map(uses)
  const handWritten = random.chance(0.25) && !detail && !meta
  const slugs = random.chance(0.3)
  const [persisted, local] = [random.chance(0.35), random.chance(0.2)]

  return {
    revalidate: true,
    kinds: QUERY_KINDS,
    /**
     * `none`: one collection. `own`: two teams that each number their own rows. `global`: two teams that have some rows
     * in common. `shared`: the same, and the store says so with `scope: []`.
     */
    parents: random.pick(['none', 'none', 'own', 'own', 'global', 'shared']),
    identifier: slugs ? 'slug' : 'id',
    handWritten,
    optimistic: random.chance(0.8),
    emptyCreates: random.chance(0.3),
    // With no version in the reply, nothing tells whether a write came before a push or after it.
    emptyUpdates: random.chance(0.2) && !pushes,
    lostReplies: random.chance(0.5),
    failedReads: random.chance(0.2),
    hydrated: random.chance(0.25),
    persisted,
    local,
    twoTabs: random.chance(0.6) && persisted && !local,
    forms: random.chance(0.4),
    lookalikes: random.chance(0.3),
    keepAlive: random.chance(0.3),
    resets: random.chance(0.3),
    detail,
    meta,
    pushes,
    functions: random.chance(FUNCTIONS) && !handWritten,
    ...overrides,
  }
}

export const teamsOf = setting => setting.parents === 'none' ? [undefined] : ['a', 'b']
