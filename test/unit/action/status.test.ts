import { useIsolatedActionError, useIsolatedActionStatus } from 'nuxt-shapestore/runtime'
import { describe, expect, it, vi } from 'vitest'
import { ref, watch, watchEffect } from 'vue'
import { book, bookshop, SET_LIST, shopWith } from './bookshop'

const stateOf = ({ status, loading, error }) => [status.value, loading.value, error.value]
const answer = ({ query, reply }) => query.fail ? reply({}, 400) : [book(1)]
const FAIL = { query: { fail: 1 } }
const refs = () => ({ status: useIsolatedActionStatus(), error: useIsolatedActionError() })

describe('an action\'s status', () => {
  it('is pending from the moment of the call, which clears the last error', async () => {
    const { run, fails } = await shopWith('get', '/books', SET_LIST, answer)
    expect(stateOf(run)).toEqual(['idle', false, null])
    const error = await fails(FAIL)
    expect(stateOf(run)).toEqual(['error', false, error])
    const call = run()
    expect(stateOf(run)).toEqual(['pending', true, null])
    await call
    expect(stateOf(run)).toEqual(['success', false, null])
  })

  it('turns to success only once the rows are there', async () => {
    const { run, view } = await shopWith('get', '/books', SET_LIST, answer)
    const seen = []
    watch(run.status, status => seen.push([status, view.list.value.length]), { flush: 'sync' })
    await run()
    expect(seen).toEqual([['pending', 0], ['success', 1]])
  })

  it('is idle after reset(), and a call from before no longer counts', async () => {
    const { run, fails } = await shopWith('get', '/books', SET_LIST, answer)
    await fails(FAIL)
    run.reset()
    expect(stateOf(run)).toEqual(['idle', false, null])
    const failing = fails(FAIL)
    run.reset()
    await failing
    expect(stateOf(run)).toEqual(['idle', false, null])
  })

  it('is left alone by a call in the background, which still commits and reports its error', async () => {
    const { run, view, fails } = await shopWith('get', '/books', SET_LIST, answer)
    const call = run({ background: true })
    expect(stateOf(run)).toEqual(['idle', false, null])
    await call
    expect([run.status.value, view.list.value]).toEqual(['idle', [book(1)]])
    const error = await fails({ ...FAIL, background: true })
    expect(stateOf(run)).toEqual(['idle', false, error])
  })

  it('does not become a dependency of the effect that makes the call, nor does what the request reads', async () => {
    const page = ref(1)
    const { run } = await shopWith('get', { url: '/books', query: { page } }, SET_LIST, answer)
    const calls = []
    watchEffect(() => calls.push(run()), { flush: 'sync' })
    await calls[0]
    page.value++
    expect(calls).toHaveLength(1)
  })

  it('comes with the action\'s type', async () => {
    const { action } = await bookshop(({ api, handler }) => ({ get: api.get({ url: '/' }), run: handler(vi.fn()) }))
    expect([action.get.actionType, action.run.actionType]).toEqual(['api', 'handler'])
  })
})

describe('bind', () => {
  it('writes the given refs and leaves the action\'s own alone', async () => {
    const { run, fails } = await shopWith('get', '/books', SET_LIST, answer)
    const bind = refs()
    const failing = fails({ ...FAIL, bind })
    expect([bind.status.value, ...stateOf(run)]).toEqual(['pending', 'idle', false, null])
    const error = await failing
    expect([bind.status.value, bind.error.value, ...stateOf(run)]).toEqual(['error', error, 'idle', false, null])
    await run({ bind })
    expect([bind.status.value, bind.error.value]).toEqual(['success', null])
  })

  it('may give only one of the two', async () => {
    const { run, fails } = await shopWith('get', '/books', SET_LIST, answer)
    const { status, error } = refs()
    await fails({ ...FAIL, bind: { status } })
    await fails({ ...FAIL, bind: { error } })
    expect([status.value, error.value.status, ...stateOf(run)]).toEqual(['error', 400, 'idle', false, null])
  })

  it('is still subject to the concurrency rule, and a cancelled call\'s refs do not stay pending', async () => {
    const { run, fails } = await shopWith('post', '/books', SET_LIST, answer)
    const [first, second] = [refs(), refs()]
    const cancelled = run({ bind: first }).catch(error => error.name)
    expect((await fails({ bind: second })).name).toBe('ActionConcurrentError')
    expect(second.status.value).toBe('idle')
    await run({ bind: second, concurrent: 'cancel' })
    expect([await cancelled, first.status.value, first.error.value, second.status.value]).toEqual(['AbortError', 'idle', null, 'success'])
  })

  it('tells each caller of a shared request', async () => {
    const { run, server } = await shopWith('get', '/books', SET_LIST, answer)
    const bind = refs()
    await Promise.all([run(), run({ bind })])
    expect([run.status.value, bind.status.value, server.requests.length]).toEqual(['success', 'success', 1])
  })
})
