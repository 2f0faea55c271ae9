import * as fc from 'fast-check'
import { createStore } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it } from 'vitest'
import { mutation, rowShape } from './mutations.arbitrary'

const store = createStore({ name: 'rows', model: ({ many }) => ({ list: many(rowShape) }), view: ({ from }) => ({ rows: from('list') }) })

function matches(row, matcher, by = 'id' in matcher ? 'id' : undefined) {
  const fields = by ? [by].filter(field => field in matcher) : Object.keys(matcher)
  return fields.length > 0 && fields.every(field => row[field] === matcher[field])
}

const plain = {
  set: (_, rows) => rows,
  reset: () => [],
  add(rows, added, { prepend, unique, by = 'id' }) {
    const kept = added.filter((row, index) => !unique || !(by in row) || ![...rows, ...added.slice(0, index)].some(other => other[by] === row[by]))
    return prepend ? [...kept, ...rows] : [...rows, ...kept]
  },
  patch: (rows, patches, { by }) => patches.reduce((current, patch) => current.map(row => matches(row, patch, by) ? { ...row, ...patch } : row), rows),
  remove: (rows, matchers) => rows.filter(row => !matchers.some(matcher => matches(row, matcher))),
  move(rows, id, to) {
    const from = rows.findIndex(row => row.id === id)
    return from < 0 ? rows : rows.toSpliced(from, 1).toSpliced(Math.max(0, to), 0, rows[from])
  },
}

it('a list equals a plain array under any sequence of mutations, read or not in between', async () => {
  await fc.assert(fc.property(fc.array(fc.tuple(mutation, fc.boolean()), { maxLength: 25, size: 'max' }), (steps) => {
    createTestApp()
    let expected = []
    for (const [[name, ...args], reads] of steps) {
      store.model.list[name](...args)
      expected = plain[name](expected, ...args)
      if (reads) expect(store.view.rows.value).toEqual(expected)
    }
    expect([...store.model.list]).toEqual(expected)
  }), { seed: 20261221, numRuns: 1500 })
})
