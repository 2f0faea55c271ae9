import { deepStrictEqual } from 'node:assert'
import { nextTick, watchEffect } from 'vue'
import { open } from '../contenders/index.js'
import { byVotes, createIssues, createProjects, createRandom, rank, serve } from '../data.js'
import { assertRows } from './assert-rows.js'

const WATCHERS = 1000
const SCREEN = 50

/**
 * Times a patch up to the end of Vue's flush. `prepare` sets up the watchers, and gives the next changes and a check of
 * what the watchers saw against `expected`, a plain array that gets the same changes.
 */
const patching = (prepare, options) => async (name, { rows }) => {
  const expected = createIssues(rows)
  serve(expected)
  const subject = await open(name, options)
  const counts = {}
  const count = key => counts[key] = (counts[key] ?? 0) + 1
  const { next, verify } = subject.run(() => prepare({ subject, expected, count, random: createRandom(2) }))
  await nextTick()
  return {
    counts,
    verify,
    async sample(times) {
      const steps = Array.from({ length: times }, next)
      steps.flat().forEach(({ id, votes }) => expected[id - 1].votes = votes)
      const start = performance.now()
      for (const changes of steps) {
        subject.patch(changes)
        await nextTick()
      }
      return performance.now() - start
    },
  }
}

export const patchOne = patching(({ subject, expected, count, random }) => {
  const ids = Array.from({ length: WATCHERS }, (_, index) => (index + 1) * expected.length / WATCHERS)
  const seen = []
  let votes = 1e6
  ids.forEach((id, index) => {
    const row = subject.row(id)
    watchEffect(() => {
      count('watchers')
      seen[index] = row()?.votes
    })
  })
  return {
    next: () => [{ id: ids[random(WATCHERS)], votes: ++votes }],
    verify: () => deepStrictEqual(seen, ids.map(id => expected[id - 1].votes)),
  }
}, { rowQueries: true })

function totalVotes(rows) {
  let total = 0
  for (const row of rows) total += row.votes
  return total
}

export const patchMany = patching(({ subject, expected, random }) => {
  const list = subject.list()
  const stride = expected.length / 1000
  let seen
  watchEffect(() => seen = totalVotes(list()))
  return {
    next: () => Array.from({ length: 1000 }, (_, index) => ({ id: index * stride + random(stride) + 1, votes: random(1e6) })),
    verify() {
      deepStrictEqual(seen, totalVotes(expected))
      assertRows(list(), expected)
    },
  }
})

/** Takes the whole sorted array and reads its first screen, as a virtual list does. */
function watchScreen(view, field) {
  const read = rows => rows.slice(0, SCREEN).map(row => row[field])
  let seen
  watchEffect(() => seen = read(view()))
  return (expected) => {
    deepStrictEqual(seen, read(expected))
    // The order of ties is each library's own choice.
    const byId = (left, right) => left.id - right.id
    deepStrictEqual(Array.from(view(), row => row[field]), expected.map(row => row[field]))
    assertRows([...view()].sort(byId), expected.sort(byId))
  }
}

export const sorted = patching(({ subject, expected, random }) => {
  const verify = watchScreen(subject.sorted(), 'votes')
  return {
    next: () => [{ id: random(expected.length) + 1, votes: random(1e6) }],
    verify: () => verify(expected.toSorted(byVotes)),
  }
})

export const parents = patching(({ subject, expected, count, random }) => {
  const verify = watchScreen(subject.ranked(createProjects(), () => count('maps')), 'top')
  let votes = 1e6
  return {
    // Each change makes its row the largest of all, so its parent has to move.
    next: () => [{ id: random(expected.length) + 1, votes: ++votes }],
    verify: () => verify(rank(createProjects(), expected, () => {})),
  }
})
