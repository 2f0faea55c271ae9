import { nextTick, watchEffect } from 'vue'
import { open } from '../contenders/index.js'
import { createIssues, serve } from '../data.js'
import { assertRows } from './assert-rows.js'

/** Times `rows` single writes and the one flush after them, under a watcher of the list and one of a row. */
const oneAtATime = plan => (name, { rows }) => {
  const [first, ...issues] = createIssues(rows + 1)
  const { before, write, after } = plan(issues)
  serve([first, ...before])
  let subject, seen
  async function once() {
    await subject?.close()
    subject = await open(name)
    subject.run(() => {
      const [list, row] = [subject.list(), subject.row(first.id)]
      watchEffect(() => seen = list())
      watchEffect(() => row())
    })
    const start = performance.now()
    write(subject)
    await nextTick()
    return performance.now() - start
  }
  return {
    verify: () => assertRows(seen, [first, ...after]),
    async sample(times) {
      let elapsed = 0
      while (times--) elapsed += await once()
      return elapsed
    },
  }
}

export const add = oneAtATime(issues => ({ before: [], write: subject => issues.forEach(row => subject.add(row)), after: issues }))

// A prime stride visits every row once, from all over the list.
export const remove = oneAtATime(issues => ({
  before: issues,
  write: subject => issues.forEach((_, step) => subject.remove(issues[step * 7919 % issues.length].id)),
  after: [],
}))
