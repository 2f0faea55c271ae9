import { equal } from 'node:assert/strict'
import * as runtime from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { effectScope, nextTick, watchEffect } from 'vue'
import { createIssues, createRandom, ISSUES_URL, issueSchema, serve } from '../data.js'
import { assertRows } from './assert-rows.js'

const WATCHERS = 1000

const define = (name, options) =>
  runtime.createResource({ name, url: ISSUES_URL, shape: runtime.shape(issueSchema), ...options })

/** Loads a resource in a fresh app, through a query. `rows` is a plain array for the check, with the same rows. */
async function openResource(issues, length) {
  const rows = createIssues(length)
  serve(rows)
  const app = createTestApp({ network: true })
  const scope = effectScope(true)
  const { data } = await scope.run(() => runtime.useStoreQuery(issues, 'list'))
  return {
    rows,
    list: () => data.value.list,
    run: work => scope.run(work),
    close() {
      scope.stop()
      app.dispose()
    },
  }
}

let votes = 1e6

/** Changes `count` rows of a plain array, and returns them. A prime stride visits each once, from all over the list. */
function changeSome(rows, count) {
  return Array.from({ length: count }, (_, step) => Object.assign(rows[step * 7919 % rows.length], { votes: ++votes }))
}

/** Answers each update with its row, from memory, once the returned function has been called. */
function holdReplies(rows) {
  const { promise, resolve } = Promise.withResolvers()
  globalThis.fetch = async (url) => {
    await promise
    return Response.json(rows[url.slice(ISSUES_URL.length + 1) - 1])
  }
  return resolve
}

/** Times `prepare`'s work in a fresh app each time, under a watcher of the list. */
function inFreshApps(issues, length, prepare) {
  let subject, seen
  async function once() {
    subject?.close()
    subject = await openResource(issues, length)
    subject.run(() => watchEffect(() => seen = subject.list()))
    const work = await prepare(subject, () => seen)
    const start = performance.now()
    await work()
    await nextTick()
    return performance.now() - start
  }
  return {
    verify: () => assertRows(seen, subject.rows),
    async sample(times) {
      let elapsed = 0
      while (times--) elapsed += await once()
      return elapsed
    },
  }
}

/** Starts `count` updates of as many rows, lets Vue flush while all are pending, and then settles them. */
const updating = optimistic => (_, { rows, count }) => {
  const issues = define('updated', { optimistic })
  return inFreshApps(issues, rows, (subject, seen) => {
    const changed = changeSome(subject.rows, count)
    const release = holdReplies(subject.rows)
    const last = changed.at(-1)
    return async () => {
      const calls = changed.map(({ id, votes }) => issues.action.update({ params: { id }, body: { votes } }))
      await nextTick()
      equal(seen()[last.id - 1].votes === last.votes, optimistic, 'Only an optimistic update shows before its reply.')
      release()
      await Promise.all(calls)
    }
  })
}

export const optimisticUpdates = updating(true)
export const waitingUpdates = updating(false)

/** Resolves to the `upsert` that a live source gets. */
function connect(subject, issues) {
  return new Promise(resolve => subject.run(() => runtime.useStoreLive(issues, ({ upsert }) => resolve(upsert))))
}

/** `count` pushes of one row each, and the one flush after them. */
export function pushMany(_, { rows, count }) {
  const issues = define('pushed')
  return inFreshApps(issues, rows, async (subject) => {
    const upsert = await connect(subject, issues)
    const changed = changeSome(subject.rows, count)
    return () => changed.forEach(row => upsert(row))
  })
}

/** One push up to the end of Vue's flush, while 1,000 watchers each watch a row. */
export async function pushOne(_, { rows }) {
  const issues = define('pushed')
  const subject = await openResource(issues, rows)
  const upsert = await connect(subject, issues)
  const watched = subject.rows.filter(({ id }) => id % (rows / WATCHERS) === 0)
  const counts = { watchers: 0 }
  const seen = []
  const random = createRandom(2)
  subject.run(() => watched.forEach(({ id }, index) => watchEffect(() => {
    counts.watchers++
    seen[index] = issues.view.byId.value(id)
  })))
  return {
    counts,
    verify: () => assertRows(seen, watched),
    async sample(times) {
      const pushes = Array.from({ length: times }, () => ({ ...changeSome([watched[random(WATCHERS)]], 1)[0] }))
      const start = performance.now()
      for (const row of pushes) {
        upsert(row)
        await nextTick()
      }
      return performance.now() - start
    },
  }
}
