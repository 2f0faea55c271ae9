// @vitest-environment happy-dom
import { useStoreView } from 'nuxt-shapestore/runtime'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { nextTick, reactive, ref } from 'vue'
import { defineNotes, note } from '../store/notes'
import { mountWith } from './mount'

const notes = defineNotes()

it('renders a view, and renders again only when the resolver\'s result changes', async () => {
  notes.model.list.set([note(1), note(2)])
  const id = ref(1)
  const render = vi.fn(({ data }) => data.value?.text)
  const { wrapper } = mountWith(() => useStoreView(notes, 'byId', find => find(id.value)), render)
  notes.model.list.patch(note(2, 'changed'))
  await nextTick()
  expect([wrapper.text(), render.mock.calls.length]).toEqual(['note 1', 1])
  id.value = 2
  await nextTick()
  expect(wrapper.text()).toBe('changed')
})

it('works on after the component that first used the store has gone', async () => {
  const mountList = () => mountWith(() => useStoreView(notes, 'sorted'), ({ data }) => data.value.map(row => row.id).join())
  const first = mountList()
  notes.compose.add(2)
  const second = mountList()
  first.unmount()
  notes.compose.add(1)
  await nextTick()
  expect(second.wrapper.text()).toBe('1,2')
})

describe('track', () => {
  let heard
  const hear = id => heard.push(id)
  const useId = () => useStoreView(notes, 'draft', draft => draft.id)
  const mountTracking = options => mountWith(() => ({ stop: useId().track(hear, options) }))

  async function change(id, wait = 0) {
    notes.model.draft.patch({ id })
    await nextTick()
    vi.advanceTimersByTime(wait)
  }

  beforeEach(() => {
    heard = []
    vi.useFakeTimers()
  })

  it('hears changes until it is stopped, and with immediate the first value at once', async () => {
    const { stop } = mountTracking({ immediate: true })
    expect(heard).toEqual([0])
    await change(1)
    stop()
    await change(2)
    expect(heard).toEqual([0, 1])
  })

  it('debounces to the last value', async () => {
    mountTracking({ debounce: 100 })
    await change(1, 99)
    await change(2, 99)
    expect(heard).toEqual([])
    vi.advanceTimersByTime(1)
    expect(heard).toEqual([2])
  })

  it('throttles to the first value and the last', async () => {
    mountTracking({ throttle: 100 })
    await change(1, 10)
    await change(2, 10)
    await change(3, 79)
    expect(heard).toEqual([1])
    vi.advanceTimersByTime(101)
    await change(4)
    expect(heard).toEqual([1, 3, 4])
  })

  it.each(['stop', 'unmount'])('drops a delayed call, and its timer, on %s', async (end) => {
    const tracking = mountTracking({ debounce: 100 })
    const timers = vi.getTimerCount()
    await change(1)
    tracking[end]()
    expect(vi.getTimerCount()).toBe(timers)
    await change(2, 100)
    expect(heard).toEqual([])
  })

  it('ends with the component even if it started after setup', async () => {
    const { track, unmount } = mountWith(useId)
    track(hear)
    await change(1)
    unmount()
    track(hear)
    await change(2)
    expect(heard).toEqual([1])
  })

  it('watches inside a resolver\'s own reactive object with deep', async () => {
    const { data } = mountWith(() => {
      const view = useStoreView(notes, 'draft', draft => reactive({ ...draft }))
      view.track(() => hear('shallow'))
      view.track(() => hear('deep'), { deep: true })
      return view
    })
    data.value.text = 'edited'
    await nextTick()
    expect(heard).toEqual(['deep'])
  })
})
