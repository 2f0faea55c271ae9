import * as fc from 'fast-check'
import { createStore } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it } from 'vitest'
import { effectScope, ref, watchEffect } from 'vue'
import { mutation, rowShape } from '../model/mutations.arbitrary'

const [least, direction] = [ref(0), ref('asc')]

const children = createStore({
  name: 'children',
  model: ({ many }) => ({ list: many(rowShape) }),
  view: ({ lookup, group, select }) => ({
    byId: lookup('list'),
    byKind: lookup('list', 'kind'),
    ofKind: group('list', 'kind'),
    sorted: select('list', { orderBy: 'id', direction }),
  }),
})

const largest = rows => Math.max(-1, ...rows.map(row => row.size))

const parents = createStore({
  name: 'parents',
  model: ({ many }) => ({ list: many(rowShape) }),
  view: ({ select }) => ({
    joined: select('list', {
      map: (row, { group }) => ({ ...row, twin: children.view.byId.value(row.id), largest: largest(children.view.ofKind.value(row.kind)), peers: group('list', 'size')(row.size).length }),
      where: row => row.size >= least.value,
      orderBy: row => row.largest,
      direction: 'desc',
      limit: 6,
    }),
  }),
})

const [ids, kinds] = [[0, 1, 2, 3, 4, 5, 6, 7], ['a', 'b', 'c']]

const readers = {
  byId: () => ids.map(id => children.view.byId.value(id)),
  byKind: () => kinds.map(kind => children.view.byKind.value(kind)),
  ofKind: () => kinds.map(kind => children.view.ofKind.value(kind)),
  sorted: () => children.view.sorted.value,
  joined: () => parents.view.joined.value,
}

function fromScratch() {
  const [small, big] = [[...children.model.list], [...parents.model.list]]
  const sign = direction.value === 'asc' ? 1 : -1
  const ofKind = kind => small.filter(row => row.kind === kind)
  return {
    byId: ids.map(id => small.find(row => row.id === id)),
    byKind: kinds.map(kind => ofKind(kind)[0]),
    ofKind: kinds.map(ofKind),
    sorted: [...small.filter(row => 'id' in row).sort((left, right) => sign * (left.id - right.id)), ...small.filter(row => !('id' in row))],
    joined: big
      .map(row => ({ ...row, twin: small.find(child => child.id === row.id), largest: largest(ofKind(row.kind)), peers: big.filter(peer => peer.size === row.size).length }))
      .filter(row => row.size >= least.value)
      .sort((left, right) => right.largest - left.largest)
      .slice(0, 6),
  }
}

const mutate = store => mutation.map(([name, ...args]) => Object.assign(() => store.model.list[name](...args), { toString: () => JSON.stringify([store.name, name, args]) }))
const many = fc.nat(50).map(offset => () => children.model.list.add(Array.from({ length: 70 }, (_, index) => ({ id: index + offset, kind: kinds[index % 3], size: index % 5 }))))
const step = fc.oneof(
  { weight: 8, arbitrary: mutate(children) },
  { weight: 6, arbitrary: mutate(parents) },
  fc.nat(3).map(value => () => least.value = value),
  fc.constantFrom('asc', 'desc').map(value => () => direction.value = value),
  many,
)

it.each(['on demand', 'by synchronous watchers'])('lookup, group and select, read %s, equal a computation from scratch', async (how) => {
  await fc.assert(fc.property(fc.array(fc.tuple(step, fc.boolean()), { maxLength: 20, size: 'max' }), (steps) => {
    createTestApp()
    least.value = 0
    direction.value = 'asc'
    const scope = effectScope()
    const seen = {}
    const read = () => Object.entries(readers).forEach(([name, reader]) => seen[name] = reader())
    if (how !== 'on demand') scope.run(() => Object.entries(readers).forEach(([name, reader]) => watchEffect(() => seen[name] = reader(), { flush: 'sync' })))

    for (const [run, checks] of [...steps, [() => {}, true]]) {
      run()
      if (!checks) continue
      if (how === 'on demand') read()
      expect(seen).toEqual(fromScratch())
    }
    scope.stop()
  }), { seed: 4, numRuns: 200 })
})
