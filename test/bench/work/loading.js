import { setTimeout } from 'node:timers/promises'
import { h, nextTick, watchEffect } from 'vue'
import { createApp, open } from '../contenders/index.js'
import { createIssues, createRandom, createRichIssues, richIssueSchema, serve, served } from '../data.js'
import { assertRows } from './assert-rows.js'

async function openAndRead(name, { indexed, create } = {}) {
  const subject = await open(name, { create })
  const list = subject.run(subject.list)
  if (indexed) subject.run(() => subject.row(1))()
  await nextTick()
  return { rows: list(), close: subject.close }
}

/** From nothing to a list that has been read: each contender's own setup is in the time. */
export function loading(name, expected, create) {
  const text = JSON.stringify(expected)
  let loaded
  return {
    verify: () => assertRows(loaded.rows, expected),
    async sample(times) {
      let elapsed = 0
      while (times--) {
        await loaded?.close?.()
        loaded = undefined
        const start = performance.now()
        loaded = name === 'plain' ? { rows: served.list.parse(JSON.parse(text)) } : await openAndRead(name, { create })
        elapsed += performance.now() - start
      }
      return elapsed
    },
  }
}

export function load(name, { rows, rich }) {
  const expected = rich ? createRichIssues(rows) : createIssues(rows)
  serve(expected, rich && richIssueSchema)
  return loading(name, expected)
}

const TURNS = 20

/** Two contenders load in turns in one process, and so on one heap. A sample is the ratio of their times. */
export async function loadInTurns(name, { rows, peer }) {
  const sides = [name, peer].map(contender => load(contender, { rows }))
  const random = createRandom(4)
  async function sample() {
    const times = [0, 0]
    for (let turn = 0; turn < TURNS; turn++) {
      // In a fixed order, the collector's own rhythm would keep hitting the same side.
      for (const side of random(2) ? [0, 1] : [1, 0]) times[side] += await sides[side].sample(1)
    }
    return times[0] / times[1]
  }
  for (let warmUps = 0; warmUps < 2; warmUps++) await sample()
  return { timed: false, sample, verify: () => sides.forEach(side => side.verify()) }
}

/** The same reply again, under a list of 1,000 row components and 1,000 row watchers. */
export async function refetch(name, { rows }) {
  const expected = createIssues(rows)
  serve(expected)
  const subject = await open(name, { refetches: true })
  const counts = { watchers: 0, renders: 0 }
  const list = subject.run(subject.list)
  const watchers = [list, ...expected.slice(0, 1000).map(({ id }) => subject.run(() => subject.row(id)))]
  watchers.forEach(read => watchEffect(() => (counts.watchers++, read())))
  const Row = ({ row }) => (counts.renders++, h('li', row.title))
  const List = () => (counts.renders++, h('ul', list().slice(0, 1000).map(row => h(Row, { key: row.id, row }))))
  createApp(List).mount({})

  async function reload() {
    await subject.load()
    await nextTick()
  }
  return {
    counts,
    // A contender that ignored the reply would wake no one either, so a changed reply has to come through.
    async verify() {
      assertRows(list(), expected)
      const before = { ...counts }
      expected[0].title += '!'
      serve(expected)
      await reload()
      assertRows(list(), expected)
      if (counts.watchers === before.watchers || counts.renders === before.renders) throw new Error('A changed reply woke no one.')
    },
    async sample(times) {
      const start = performance.now()
      while (times--) await reload()
      return performance.now() - start
    },
  }
}

/** Until the engine's background compiler is done, it keeps alive what the compiled code last worked on. */
const COMPILER_MS = 100

async function heapUsed() {
  await setTimeout(COMPILER_MS)
  globalThis.gc()
  return process.memoryUsage().heapUsed
}

/** What the loaded rows hold beyond a single loaded row, in bytes. */
export function heap(name, { rows, indexed }) {
  const expected = createIssues(rows)
  let loaded
  async function heapWith(served) {
    await loaded?.close?.()
    serve(served)
    loaded = name === 'plain' ? { rows: await (await fetch('')).json() } : await openAndRead(name, { indexed })
    return heapUsed()
  }
  return {
    timed: false,
    verify: () => assertRows(loaded.rows, expected),
    async sample() {
      const before = await heapWith(expected.slice(0, 1))
      return await heapWith(expected) - before
    },
  }
}
