import { AbortError, ActionApiError, ActionCommitError, ActionHandlerError, ActionValidationError, isError, toError } from 'nuxt-shapestore/runtime'
import { describe, expect, it, vi } from 'vitest'
import { book, bookshop } from './bookshop'

const shopWithHandler = (run, options?) => bookshop(({ handler }) => ({ run: handler(run, options) }))

describe('a handler', () => {
  it('starts at once with the models, views and payload, and gives its result', async () => {
    const { action, view } = await shopWithHandler(({ model, view, payload }) => {
      model.list = [book(1)]
      model.list.add(payload)
      return view.list.value.length
    })
    const call = action.run({ payload: book(2) })
    expect([view.list.value, action.run.status.value]).toEqual([[book(1), book(2)], 'pending'])
    expect([await call, action.run.status.value]).toEqual([2, 'success'])
  })

  it.each([[undefined, 'default'], [null, null], [0, 0], ['', '']])('given the payload %j gets %j', async (payload, result) => {
    const { action } = await shopWithHandler(context => context.payload, { payload: 'default' })
    expect(await action.run({ payload })).toBe(result)
  })

  it.each([[new RangeError('too far'), 'too far'], ['text', 'text'], [undefined, 'undefined'], [{ code: 1 }, 'an object was thrown']])('that throws %o fails with it as the cause', async (cause, text) => {
    const { action, failure } = await shopWithHandler(() => Promise.reject(cause))
    const error = await failure(() => action.run())
    expect(error).toBeInstanceOf(ActionHandlerError)
    expect([error.cause, error.message, action.run.error.value]).toEqual([cause, `books.run: the handler threw: ${text}`, error])
  })

  it('fails the same way when its concurrentKey throws', async () => {
    const run = vi.fn()
    const { action, failure } = await shopWithHandler(run, { concurrentKey: ({ payload }) => payload.id })
    expect(await failure(() => action.run())).toMatchObject({ name: 'ActionHandlerError', cause: expect.any(TypeError), message: expect.stringMatching(/^books\.run: /) })
    expect(run).not.toHaveBeenCalled()
  })

  it('lets another action\'s error through as it is', async () => {
    const { action, failure } = await bookshop(({ api, handler }) => ({ get: api.get({ url: '/books' }), run: handler(() => action.get()) }), ({ reply }) => reply({}, 404))
    const error = await failure(() => action.run())
    expect(error).toBe(action.get.error.value)
    expect([error.status, action.run.error.value]).toEqual([404, error])
  })

  it('hears of an abort through its signal, and can write nothing after it', async () => {
    const [gate, done] = [Promise.withResolvers(), Promise.withResolvers()]
    const { action, view, failure } = await shopWithHandler(async ({ model, signal }) => {
      await gate.promise
      model.list.add(book(1))
      done.resolve(signal.aborted)
    })
    const controller = new AbortController()
    const failing = failure(() => action.run({ signal: controller.signal }))
    controller.abort()
    expect(await failing).toBeInstanceOf(AbortError)
    gate.resolve()
    expect([await done.promise, view.list.value, action.run.status.value]).toEqual([true, [], 'idle'])
  })
})

describe('isError', () => {
  it('tells errors by class, subclasses included', () => {
    const error = new ActionValidationError('no')
    expect([isError(error), isError(error, ActionCommitError), isError(error, ActionApiError, ActionValidationError)]).toEqual([true, true, true])
    expect([isError(error, ActionApiError), isError('no'), isError(null, ActionApiError), isError({ name: 'ActionApiError' }, ActionApiError)]).toEqual([false, false, false, false])
  })
})

describe('toError', () => {
  it('keeps an error of the class, and wraps anything else as the cause', () => {
    const error = new TypeError('no')
    expect(toError(error)).toBe(error)
    expect(toError('no')).toMatchObject({ name: 'Error', message: 'no', cause: 'no' })
    expect(toError(error, ActionHandlerError)).toMatchObject({ name: 'ActionHandlerError', message: 'no', cause: error })
    expect(toError(Object.create(null), ActionApiError)).toBeInstanceOf(ActionApiError)
  })
})
