// @vitest-environment happy-dom
import { configureStores, eventStream, useStoreLive, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { describe, expect, it, vi } from 'vitest'
import { ref } from 'vue'
import { takeLogs } from '../../support/logs'
import { mount, resource } from '../truth/tasks'

/** A list on show, and streams that the test answers. The clock moves by hand. */
async function setUp({ answer = stream => stream.response } = {}) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] })
  vi.spyOn(Math, 'random').mockReturnValue(0)
  const streams = []
  let reads = 0
  vi.spyOn(globalThis, 'fetch').mockImplementation(async (url, { headers, signal }) => {
    if (url === '/tasks') return ++reads && Response.json([])
    let writer
    const body = new ReadableStream({ start: controller => void (writer = controller) })
    streams.push({
      url,
      signal,
      lastId: headers.get('last-event-id'),
      response: { ok: true, status: 200, url: '', headers: new Headers({ 'content-type': 'text/event-stream' }), body },
      send: text => writer.enqueue(new TextEncoder().encode(text)),
      end: () => writer.close(),
    })
    return answer(streams.at(-1))
  })
  createTestApp({ network: true })
  const tasks = resource()
  const pass = (milliseconds = 2500) => vi.advanceTimersByTimeAsync(milliseconds)
  mount(() => useStoreQuery(tasks, 'list', {}, { refetchOnFocus: false, refetchOnReconnect: false }))
  await pass()

  async function listen(source = eventStream('/events'), options?) {
    const live = mount(() => useStoreLive(tasks, source, options))
    await pass()
    return live
  }
  return { streams, pass, listen, catchUps: () => reads - 1 }
}

function setVisibility(state) {
  vi.spyOn(document, 'visibilityState', 'get').mockReturnValue(state)
  document.dispatchEvent(new Event('visibilitychange'))
}

describe('the first opening', () => {
  it.each([[undefined, 1], [false, 0]])('with catchUp: %s refetches %i time(s)', async (catchUp, count) => {
    const { streams, listen, pass, catchUps } = await setUp()
    await listen(undefined, { catchUp })
    expect(catchUps()).toBe(count)
    streams[0].end()
    await pass()
    expect(catchUps()).toBe(count + 1)
  })

  it('of a shared stream catches up only for a listener that no equal one has stood in for', async () => {
    const { streams, listen, catchUps } = await setUp()
    await listen()
    await listen()
    expect(catchUps()).toBe(1)
    await listen(undefined, { params: { team: 2 } })
    expect([catchUps(), streams.length]).toEqual([2, 1])
  })
})

describe('a silent stream', () => {
  it.each([[undefined, 60_000], [5000, 5000]])('with idleTimeout: %s ends after %i', async (idleTimeout, wait) => {
    const { streams, listen, pass, catchUps } = await setUp()
    const { status, error } = await listen(eventStream('/events', { idleTimeout }))
    for (let beat = 0; beat < 3; beat++) {
      streams[0].send(':\n')
      await pass(wait - 1)
    }
    expect([status.value, streams.length]).toEqual(['open', 1])
    await pass(1)
    expect([status.value, streams[0].signal.aborted]).toEqual(['connecting', true])
    await pass()
    expect([status.value, error.value, catchUps()]).toEqual(['open', null, 2])
  })

  it.each([0, Infinity])('is kept with idleTimeout: %d', async (idleTimeout) => {
    const { streams, listen, pass } = await setUp()
    await listen(eventStream('/events', { idleTimeout }))
    await pass(3_600_000)
    expect(streams).toHaveLength(1)
  })

  it.each([-1, Number.NaN, '5s'])('cannot have idleTimeout: %s', (idleTimeout) => {
    expect(() => eventStream('/events', { idleTimeout })).toThrow(/idleTimeout is .*milliseconds/)
  })

  it('is given up if its headers never come', async () => {
    const { streams, listen, pass } = await setUp({ answer: () => new Promise(() => {}) })
    await listen(eventStream('/events', { idleTimeout: 4000 }))
    await pass()
    expect(streams.map(({ signal }) => signal.aborted)).toEqual([true, false])
  })

  it.each(['offline', 'online'])('is replaced when the browser goes %s', async (name) => {
    const { streams, listen, pass, catchUps } = await setUp()
    const live = await listen()
    window.dispatchEvent(new Event(name))
    expect(live.status.value).toBe('connecting')
    await pass()
    expect([live.status.value, catchUps()]).toEqual(['open', 2])
    live.stop()
    window.dispatchEvent(new Event(name))
    await pass()
    expect(streams.map(({ signal }) => signal.aborted)).toEqual([true, true])
  })
})

describe('a stream under a new URL', () => {
  it('resumes, catches up and clears the error, if it was refused for its token', async () => {
    const isExpired = ({ url, lastId }) => url.endsWith('old') && lastId
    const answer = stream => isExpired(stream) ? Response.json({}, { status: 401 }) : stream.response
    const { streams, listen, pass, catchUps } = await setUp({ answer })
    const token = ref('old')
    const { status, error } = await listen(eventStream(() => `/events?token=${token.value}`), { catchUp: false })
    streams[0].send('id: 7\ndata:\n\n')
    streams[0].end()
    await pass()
    expect([status.value, error.value.status, takeLogs().length]).toEqual(['idle', 401, 1])
    token.value = 'new'
    await pass()
    expect([status.value, error.value, streams.at(-1).lastId, catchUps()]).toEqual(['open', null, '7', 1])
  })

  it.each(['URL', 'headers'])('stops if the token that a refresh has put into its %s is refused too', async (place) => {
    const { streams, listen } = await setUp({ answer: () => Response.json({}, { status: 401 }) })
    const token = ref(1)
    configureStores({ refresh: () => token.value < 9 && ++token.value })
    const { status, error } = await listen(place === 'URL'
      ? eventStream(() => `/events?token=${token.value}`)
      : eventStream('/events', { headers: () => ({ authorization: token.value }) }))
    expect([status.value, error.value.status, token.value, streams.length]).toEqual(['idle', 401, 2, 2])
    expect(takeLogs()).toHaveLength(1)
  })

  it.each(['/events?room=2', '/others'])('catches up without the last id of a sound one: %s', async (next) => {
    const { streams, listen, pass, catchUps } = await setUp()
    const url = ref('/events?room=1')
    await listen(eventStream(url))
    streams[0].send('id: 7\ndata:\n\n')
    await pass()
    url.value = next
    await pass()
    expect([streams[1].lastId, catchUps()]).toEqual([null, 2])
  })
})

describe('a hidden tab', () => {
  it('gives up its stream, and resumes and catches up when it is shown', async () => {
    const { streams, listen, pass, catchUps } = await setUp()
    const { status } = await listen()
    streams[0].send('id: 7\ndata:\n\n')
    await pass()
    setVisibility('hidden')
    window.dispatchEvent(new Event('online'))
    await pass(600_000)
    expect([status.value, streams.length, streams[0].signal.aborted]).toEqual(['connecting', 1, true])
    setVisibility('visible')
    await pass()
    expect([status.value, streams[1].lastId, catchUps()]).toEqual(['open', '7', 2])
  })

  it.each([
    ['http/1.1', '/events', {}, 0],
    ['http/1.1', '/events', { whenHidden: true }, 1],
    ['h2', '/events', {}, 1],
    ['h3', '/events', {}, 1],
    ['h2', 'https://hub.test/events', {}, 0],
  ])('of a page over %s opens %s with %o %i time(s)', async (nextHopProtocol, url, options, count) => {
    const { streams, listen } = await setUp()
    vi.spyOn(performance, 'getEntries').mockReturnValue([{ name: `${location.origin}/page`, nextHopProtocol }])
    setVisibility('hidden')
    await listen(eventStream(url, options))
    expect(streams).toHaveLength(count)
  })
})
