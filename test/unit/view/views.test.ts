import { createStore, resetStores, shape } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, vi } from 'vitest'
import { effectScope, isRef, nextTick, ref, watchEffect } from 'vue'

const row = shape(f => ({ id: f.number(), parent: f.number(), size: f.number(), tags: f.array(f.string()) }))
const rows = count => Array.from({ length: count }, (_, id) => ({ id, parent: id % 10, size: id, tags: [] }))

function storeWith(view, count = 100) {
  const store = createStore({ name: 'rows', model: ({ one, many }) => ({ current: one(row), list: many(row), parents: many(row) }), view })
  store.model.list.set(rows(count))
  return store
}

/** Watches each key, and returns a function that takes the keys whose watchers have woken. */
function watchKeys(keys, read) {
  const woken = []
  keys.forEach(key => watchEffect(() => void (read(key), woken.push(key)), { flush: 'sync' }))
  woken.length = 0
  return () => woken.splice(0)
}

describe('from and merge', () => {
  it('are computed refs over any number of models', () => {
    const { model, view } = storeWith(({ from, merge }) => ({
      count: from('list', list => list.length),
      rest: merge(['current', 'list', 'parents'], (current, list, parents) => list.length + parents.length - current.size),
    }))
    model.current.patch({ size: 30 })
    expect([isRef(view.count), view.count.value, view.rest.value]).toEqual([true, 100, 70])
  })

  it('give the resolver a copy that it may change, by option or by module option', () => {
    createTestApp({ view: { clone: 'shallow' } })
    const { view } = storeWith(({ from }) => ({
      plain: from('list'),
      reversed: from('list', list => list.reverse()),
      tagged: from('list', list => list.map(item => (item.tags.push('x'), item.tags)), { clone: 'deep' }),
    }), 2)
    expect(view.reversed.value.map(item => item.id)).toEqual([1, 0])
    expect(view.tagged.value).toEqual([['x'], ['x']])
    expect(view.plain.value).toEqual(rows(2))
  })

  it('name a model that does not exist or is no list', () => {
    expect(() => storeWith(({ from }) => ({ all: from('lsit') }))).toThrow('Model "lsit" not found in store "rows". Known keys: current, list, parents.')
    expect(() => storeWith(({ group }) => ({ all: group('current', 'id') }))).toThrow('rows.current is not a list')
  })
})

describe('lookup and group', () => {
  it('wake only the reader of the row that changed, came or went', () => {
    const { model, view } = storeWith(({ lookup }) => ({ byId: lookup('list') }))
    const woken = watchKeys([1, 2, 3, 500], id => view.byId.value(id))
    model.list.patch({ id: 2, size: -1 })
    expect(woken()).toEqual([2])
    model.list.add({ ...rows(1)[0], id: 500 }, { prepend: true })
    expect(woken()).toEqual([500])
    model.list.remove({ id: 3 })
    expect(woken()).toEqual([3])
    model.list.set([...model.list].reverse())
    expect(woken()).toEqual([])
  })

  it('wake only the readers of the groups that changed', () => {
    const { model, view } = storeWith(({ group }) => ({ byParent: group('list', 'parent') }))
    const woken = watchKeys([1, 2, 3, 77], parent => view.byParent.value(parent))
    model.list.patch({ id: 11, size: -1 })
    expect(woken()).toEqual([1])
    model.list.patch({ id: 12, parent: 77 })
    expect(woken().sort()).toEqual([2, 77])
    model.list.move(5, 50)
    expect(woken()).toEqual([])
  })
})

describe('select', () => {
  it('maps again only the row that changed, or whose reads did', () => {
    const map = vi.fn((parent, { group }) => ({ id: parent.id, largest: Math.max(...group('list', 'parent')(parent.id).map(child => child.size)) }))
    const { model, view } = storeWith(({ select }) => ({ ranked: select('parents', { map, orderBy: 'largest', direction: 'desc', limit: 2 }) }))
    model.parents.set(rows(10))
    expect(view.ranked.value).toEqual([{ id: 9, largest: 99 }, { id: 8, largest: 98 }])
    map.mockClear()
    model.list.patch({ id: 13, size: 1000 })
    expect(view.ranked.value).toEqual([{ id: 3, largest: 1000 }, { id: 9, largest: 99 }])
    model.parents.set(rows(10).reverse())
    expect(view.ranked.value[0].id).toBe(3)
    expect(map).toHaveBeenCalledOnce()
  })

  it('keeps its mapped rows when only the filter or the sort key changes', () => {
    const [least, field] = [ref(0), ref('id')]
    const map = vi.fn(item => ({ id: item.id, reversed: -item.id }))
    const { view } = storeWith(({ select }) => ({ some: select('list', { map, where: item => item.id >= least.value, orderBy: item => item[field.value] }) }), 3)
    const [, second, third] = view.some.value
    least.value = 1
    field.value = 'reversed'
    expect(view.some.value).toHaveLength(2)
    expect(view.some.value[0]).toBe(third)
    expect(view.some.value[1]).toBe(second)
    expect(map).toHaveBeenCalledTimes(3)
  })

  it('reads its filter, order and limit from its own store', () => {
    const { model, view } = storeWith(({ select }) => ({
      some: select('list', {
        where: (item, { value }) => item.parent === value('current').parent,
        orderBy: (item, { value }) => Math.abs(item.size - value('current').size),
        limit: ({ value }) => value('current').id,
      }),
    }))
    expect(view.some.value).toEqual([])
    model.current.patch({ id: 2, parent: 3, size: 50 })
    expect(view.some.value.map(item => item.id)).toEqual([53, 43])
  })

  it('wakes no one for a change outside its result', () => {
    const { model, view } = storeWith(({ select }) => ({ small: select('list', { where: item => item.size < 50, limit: 5 }) }))
    const woken = watchKeys(['small'], () => view.small.value)
    model.list.patch([{ id: 70, parent: 0.5 }, { id: 20, parent: 0.5 }])
    expect(woken()).toEqual([])
  })

  it('sorts dates by time, and missing keys last in both directions', () => {
    const direction = ref('asc')
    const keys = [new Date(30), null, new Date(4), Number.NaN]
    const { view } = storeWith(({ select }) => ({ sorted: select('list', { orderBy: item => keys[item.id], direction }) }), 4)
    expect(view.sorted.value.map(item => item.id)).toEqual([2, 0, 1, 3])
    direction.value = 'desc'
    expect(view.sorted.value.map(item => item.id)).toEqual([0, 2, 1, 3])
  })

  it('recovers after its map has thrown', () => {
    const { model, view } = storeWith(({ select }) => ({ sizes: select('list', { map: item => item.size.toFixed(), where: Boolean }) }), 3)
    expect(view.sizes.value).toEqual(['0', '1', '2'])
    model.list.patch([{ id: 1, size: null }, { id: 2, size: 7 }])
    expect(() => view.sizes.value).toThrow(TypeError)
    model.list.patch({ id: 1, size: 5 })
    expect(view.sizes.value).toEqual(['0', '5', '7'])
  })

  it('outlives the scope that read it first', () => {
    const factor = ref(1)
    const { view } = storeWith(({ select }) => ({ sizes: select('list', { map: item => item.size * factor.value }) }), 3)
    const scope = effectScope()
    scope.run(() => view.sizes.value)
    scope.stop()
    factor.value = 2
    expect(view.sizes.value).toEqual([0, 2, 4])
  })
})

describe('lazy', () => {
  function setUp() {
    const runs = []
    const store = storeWith(({ lazy }) => ({ total: lazy('list', (list, { signal }) => new Promise((resolve, reject) => runs.push({ list, signal, resolve, reject })), 'none') }), 1)
    return { runs, model: store.model, total: store.view.total }
  }

  it('starts on first read, and counts only its latest run', async () => {
    const { runs, model, total } = setUp()
    expect(runs).toEqual([])
    expect([total.value, total.evaluating.value]).toEqual(['none', true])
    model.list.set(rows(2))
    await nextTick()
    expect(runs.map(run => [run.list.length, run.signal.aborted])).toEqual([[1, true], [2, false]])
    runs[1].resolve('new')
    runs[0].resolve('old')
    await vi.waitFor(() => expect(total.evaluating.value).toBe(false))
    expect(total.value).toBe('new')
  })

  it('forgets its value and its running resolver on resetStores', async () => {
    const { runs, model, total } = setUp()
    expect(total.value).toBe('none')
    runs[0].resolve('private')
    await vi.waitFor(() => expect(total.value).toBe('private'))
    model.list.set(rows(2))
    await nextTick()
    resetStores()
    expect([runs[1].signal.aborted, total.value, runs[2].list]).toEqual([true, 'none', []])
  })

  it('keeps its value when a run fails, until one succeeds', async () => {
    const { runs, model, total } = setUp()
    expect(total.error.value).toBe(null)
    runs[0].reject(new Error('No luck'))
    await vi.waitFor(() => expect(total.error.value?.message).toBe('No luck'))
    expect([total.value, total.evaluating.value]).toEqual(['none', false])
    model.list.reset()
    await nextTick()
    expect([total.error.value, total.evaluating.value]).toEqual([null, true])
  })
})
