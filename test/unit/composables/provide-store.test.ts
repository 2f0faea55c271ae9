// @vitest-environment happy-dom
import { flushPromises } from '@vue/test-utils'
import { AbortError, provideStore, resetStores, useStoreAction, useStoreCompose, useStoreModel, useStoreView } from 'nuxt-shapestore/runtime'
import { expect, it, vi } from 'vitest'
import { h, nextTick, ref, Suspense } from 'vue'
import { defineNotes, note, noteShape } from '../store/notes'
import { mountWith } from './mount'

const notes = defineNotes()

/** Shows the identifiers of its store's notes, and adds one on a click. */
const List = {
  setup() {
    const { data } = useStoreView(notes, 'list')
    const { execute } = useStoreCompose(notes, 'add')
    return () => h('button', { onClick: () => execute(data.value.length + 1) }, `[${data.value.map(row => row.id)}]`)
  },
}

const Provider = {
  props: ['id', 'ready'],
  setup(props, { slots }) {
    const local = provideStore(notes, props.id)
    props.ready?.(local)
    return () => h('div', slots.default?.())
  },
}

const provider = (props, ...children) => h(Provider, props, () => children)
const mountTree = render => mountWith(() => ({}), render).wrapper

it('gives each subtree an instance of its own, the nearest provider\'s', async () => {
  const wrapper = mountTree(() => [h(List), provider({}, h(List), h('p', h(List)), provider({}, h(List))), provider({}, h(List))])
  await wrapper.findAll('button')[1].trigger('click')
  expect(wrapper.text()).toBe('[][1][1][][]')
  notes.compose.add(7)
  await nextTick()
  expect(wrapper.text()).toBe('[7][1][1][][]')
})

it('keeps apart providers in separately mounted trees', () => {
  const [first, second] = [1, 2].map(() => mountWith(() => provideStore(notes)))
  first.compose.add(1)
  expect(second.view.list.value).toEqual([])
})

it('serves the provider\'s own composables, and leaves other stores alone', async () => {
  const other = defineNotes({ name: 'other' })
  const { local, add, addOther, run } = mountWith(() => ({
    local: provideStore(notes), add: useStoreModel(notes, 'list').add, addOther: useStoreModel(other, 'list').add, run: useStoreAction(notes, 'run').execute,
  }))
  add(note(1))
  addOther(note(2))
  await run({ payload: ({ model }) => model.list.add(note(3)) })
  expect([local, other, notes].map(({ view }) => view.list.value)).toEqual([[note(1), note(3)], [note(2)], []])
  expect([local, notes].map(({ action }) => action.run.status.value)).toEqual(['success', 'idle'])
})

it('binds a composable to the instance that it is handed, and keeps triggers apart', () => {
  const [heardLeft, heardGlobal] = [vi.fn(), vi.fn()]
  const { left, right, add } = mountWith(() => {
    const [left, right] = [provideStore(notes), provideStore(notes)]
    return { left, right, ...useStoreModel(left, 'list') }
  })
  left.onAfterMutation('list:add', heardLeft)
  notes.onAfterMutation('list:add', heardGlobal)
  add(note(1))
  expect([left.view.list.value.length, right.view.list.value.length, heardLeft.mock.calls.length, heardGlobal.mock.calls.length]).toEqual([1, 0, 1, 0])
})

it('shares an instance among providers with one id, until the last has gone', async () => {
  const keys = ref(['a', 'b'])
  const wrapper = mountTree(() => keys.value.map(key => provider({ key, id: 0 }, h(List))))
  const show = async (...next) => (keys.value = next, await nextTick(), wrapper.text())
  await wrapper.get('button').trigger('click')
  expect(wrapper.text()).toBe('[1][1]')
  expect(await show('b')).toBe('[1]')
  expect(await show('c')).toBe('[1]')
  await show()
  expect(await show('a')).toBe('[]')
})

it('is reset with the other stores', () => {
  const { compose, view } = mountWith(() => provideStore(notes))
  compose.add(1)
  resetStores()
  expect(view.list.value).toEqual([])
})

it('takes the delayed writes of its subtree before it ends, and aborts its calls', async () => {
  const post = vi.fn()
  const store = defineNotes({ name: 'hooked', model: ({ one, many }) => ({ draft: one(noteShape), list: many(noteShape, { post }) }) })
  const Child = { setup: () => (useStoreModel(store, 'list', { debounce: 60_000 }).add(note(1)), () => null) }
  const { action, unmount } = mountWith(() => provideStore(store), () => h(Child))
  const call = action.run({ payload: () => new Promise(() => {}) })
  unmount()
  await expect(call).rejects.toThrow(AbortError)
  expect(post).toHaveBeenCalledExactlyOnceWith({ mode: 'add', state: [note(1)] })
})

it('ends with a provider that is abandoned before it mounts', async () => {
  vi.spyOn(console, 'info').mockImplementation(() => {})
  const Slow = { setup: () => new Promise(() => {}) }
  const pages = { start: () => h('p'), slow: () => provider({ id: 'page', ready: local => local.compose.add(1) }, h(Slow)), slower: () => h(Slow) }
  const page = ref('start')
  mountTree(() => h(Suspense, () => pages[page.value]()))
  for (page.value of ['slow', 'slower']) await flushPromises()
  expect(mountWith(() => provideStore(notes, 'page')).view.list.value).toEqual([])
})

it('frees its rows when it ends, though an extension listens to it', async () => {
  const store = defineNotes({ name: 'listening', extensions: [harlem => (harlem.on('custom', () => harlem.state), {})] })
  const shown = ref(true)
  let row
  const Owner = {
    setup() {
      const { compose, view } = provideStore(store)
      compose.add(1)
      row = new WeakRef(view.sorted.value[0])
      return () => null
    },
  }
  mountTree(() => shown.value && h(Owner))
  shown.value = false
  await vi.waitFor(() => expect((gc(), !row.deref())).toBe(true), 4000)
})

it('says that it needs a component', () => {
  expect(() => provideStore(notes)).toThrow('must be called in a component\'s setup')
})
