// SIM_SEEDS=5000 plays more seeds, SIM_SEED=17 only that one, and SIM_STORIES=10 explains more of those that fail.
import { describe, expect, it } from 'vitest'
import { explain, planFor, play } from './run'

const { SIM_SEED, SIM_SEEDS = 200, SIM_STORIES = 2 } = process.env

const upTo = count => Array.from({ length: count }, (_, index) => index + 1)
const seeds = SIM_SEED ? [Number(SIM_SEED)] : upTo(Number(SIM_SEEDS))
const timeout = 120_000 + seeds.length * 500

/** Where a guess is always right. */
const WHOLE_LISTS = { kinds: ['plain'], meta: false, pushes: false, forms: false }

async function failuresOf(seeds, overrides) {
  const failures = []
  for (const seed of seeds) {
    const plan = planFor(seed, overrides)
    const { fault } = await play(plan)
    if (fault) failures.push({ plan, fault })
  }
  return failures
}

async function expectNoFault(seeds, overrides) {
  expect(seeds.filter(Number.isInteger), 'the seeds to play').not.toEqual([])
  const failures = await failuresOf(seeds, overrides)
  if (!failures.length) return
  const kinds = [...Map.groupBy(failures, ({ fault }) => fault.kind)]
    .map(([kind, group]) => `${kind} (${group.length}): ${group.slice(0, 20).map(({ plan }) => plan.seed).join(' ')}`)
  const parts = [`${failures.length} of ${seeds.length} seeds fail.\n${kinds.join('\n')}`]
  for (const { plan, fault } of failures.slice(0, Number(SIM_STORIES))) parts.push(await explain(plan, fault))
  expect.fail(parts.join('\n\n'))
}

describe('a random user on an unreliable network', { timeout }, () => {
  it('never sees a row twice, and ends on what the server would answer', () => expectNoFault(seeds))
})

describe.skipIf(SIM_SEED)('with revalidation off, the simulation', { timeout }, () => {
  const off = { revalidate: false, emptyCreates: false, lostReplies: false, parents: 'none', identifier: 'id', twoTabs: false }

  it.each(['filtered', 'search', 'sorted', 'paged', 'offset', 'cursor'])('finds a wrong %s list', async (kind) => {
    const failures = await failuresOf(upTo(8), { ...off, kinds: [kind] })
    expect(failures.map(({ fault }) => fault.kind)).toContain('a wrong screen')
  })

  it('tells the steps that lead to a fault, fewer than were played', async () => {
    const [{ plan, fault }] = await failuresOf(upTo(4), { ...off, kinds: ['paged'] })
    const { story } = await play(plan)
    const explanation = await explain(plan, fault)
    expect(explanation).toMatch(/^SIM_SEED=\d+ .*\n(?:create|update|delete) .*\na wrong screen: /s)
    expect(explanation.split('\n').length).toBeLessThan(story.length)
  })

  it('finds nothing in whole lists', () => expectNoFault(upTo(Math.ceil(seeds.length / 5)), { ...off, ...WHOLE_LISTS }))
})
