import { setImmediate as turn } from 'node:timers/promises'
import * as fc from 'fast-check'
import { createStore } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it, onTestFinished } from 'vitest'
import { book, bookShape } from './bookshop'

const STRATEGIES = ['block', 'skip', 'cancel', 'allow', 'queue']

/** The rules for overlapping calls, over plain arrays. A run is one request, or one execution of a handler. */
function createOracle(reads) {
  const [runs, endings, committed] = [[], [], []]
  const live = lane => runs.filter(run => !run.over && run.lane === lane)

  function end(run, ending) {
    run.over = true
    run.callers.forEach(caller => endings[caller] ??= ending)
  }

  function start(caller, { lane, identity, strategy = reads ? 'share' : 'block' }) {
    const others = live(lane)
    const joined = others.findLast(run => strategy === 'skip' || (strategy === 'share' && run.identity === identity))
    endings[caller] = strategy === 'block' && others.length ? 'ActionConcurrentError' : undefined
    if (endings[caller]) return
    if (joined) return joined.callers.push(caller)
    if (strategy === 'cancel') others.forEach(run => end(run, 'AbortError'))
    runs.push({ id: caller, lane, identity, callers: [caller], waits: strategy === 'queue' })
  }

  function settle(run, failure) {
    if (run.over) return
    if (!failure) committed.push(run.id)
    end(run, failure ?? run.id)
  }

  function abort(caller) {
    endings[caller] ??= 'AbortError'
    runs.forEach(run => run.over ||= run.callers.every(other => endings[other] !== undefined))
  }

  /** The runs that have begun, those that were aborted since included. */
  const begun = () => runs.filter(run => run.begun ||= !run.over && (!run.waits || live(run.lane)[0] === run))

  return { endings, committed, start, settle, abort, begun }
}

/** A store whose runs each wait for the test, even after they are aborted, and then add a row. */
function createSubject(kind) {
  const held = new Map()
  const hold = (id) => {
    held.set(id, Promise.withResolvers())
    return held.get(id).promise
  }
  createTestApp().reply(`${kind.toUpperCase()} /books`, ({ headers }) => hold(+headers['x-run']))
  // A run's number rides on its timeout, since requests whose headers differ are not identical.
  const transformer = { request: request => ({ ...request, headers: { 'x-run': request.timeout - 1e6 } }) }
  const store = createStore({
    name: 'books',
    model: ({ many }) => ({ list: many(bookShape) }),
    action: ({ api, handler }) => ({
      run: kind === 'handler'
        ? handler(async ({ model, payload }) => {
            const row = await hold(payload.id)
            model.list.add(row)
            return { list: row }
          }, { concurrentKey: ({ payload }) => payload.lane })
        : api[kind]({ url: '/books', concurrentKey: ({ query }) => query.lane }, { model: 'list', mode: 'add' }),
    }),
  })
  function call(id, { lane, identity, strategy }, signal) {
    return store.action.run({ signal, transformer, timeout: 1e6 + id, concurrent: strategy, query: { lane, identity }, payload: { id, lane } })
  }
  return { held, call, action: store.action.run, rows: () => [...store.model.list].map(({ id }) => id) }
}

const stepsOf = strategy => fc.array(fc.oneof(
  { weight: 3, arbitrary: fc.record({ type: fc.constant('start'), lane: fc.nat(1), identity: fc.nat(1), strategy }) },
  { weight: 3, arbitrary: fc.record({ type: fc.constantFrom('reply', 'fail'), pick: fc.nat() }) },
  { weight: 1, arbitrary: fc.record({ type: fc.constant('abort'), pick: fc.nat() }) },
), { minLength: 4, maxLength: 24, size: 'max' })

async function play(kind, steps) {
  const oracle = createOracle(kind === 'get')
  const subject = createSubject(kind)
  const [controllers, endings] = [[], []]
  const unanswered = () => oracle.begun().filter(run => !run.answered)

  function answer(run, fails) {
    run.answered = true
    oracle.settle(run, fails ? (kind === 'handler' ? 'ActionHandlerError' : 'ActionApiError') : undefined)
    if (fails) subject.held.get(run.id).reject(new Error('down'))
    else subject.held.get(run.id).resolve(book(run.id))
  }

  async function compare() {
    await turn()
    expect(endings).toEqual(oracle.endings)
    expect(subject.rows()).toEqual(oracle.committed)
    expect([...subject.held.keys()].sort()).toEqual(oracle.begun().map(({ id }) => id).sort())
    const counts = oracle.endings.includes(undefined)
    const { loading, status, error } = subject.action
    expect([loading.value, status.value === 'pending']).toEqual([counts, counts])
    if (!counts) expect(error.value?.name ?? 'none').toMatch(status.value === 'error' ? /Api|Handler/ : /none/)
  }

  for (const step of steps) {
    const waiting = unanswered()
    if (step.type === 'start') {
      const id = controllers.push(new AbortController()) - 1
      oracle.start(id, step)
      endings[id] = undefined
      subject.call(id, step, controllers[id].signal).then(({ list }) => endings[id] = list.id, error => endings[id] = error.name)
      expect(subject.action.loading.value).toBe(true)
    }
    else if (step.type === 'abort' && controllers.length) {
      oracle.abort(step.pick % controllers.length)
      controllers[step.pick % controllers.length].abort()
    }
    else if (waiting.length) answer(waiting[step.pick % waiting.length], step.type === 'fail')
    await compare()
  }
  while (unanswered().length) {
    answer(unanswered()[0], false)
    await compare()
  }
  expect([endings.includes(undefined), subject.action.loading.value]).toEqual([false, false])
}

it.each(['handler', 'get', 'post'].flatMap(kind => [...STRATEGIES, 'no strategy', 'mixed strategies'].map(name => [kind, name])))(
  'a %s follows the rules under %s, for any order of starts, replies, failures and aborts',
  async (kind, name) => {
    const unhandled = []
    const listener = reason => unhandled.push(reason)
    process.on('unhandledRejection', listener)
    onTestFinished(() => process.off('unhandledRejection', listener))
    const mixed = name === 'mixed strategies'
    const strategy = mixed ? fc.constantFrom(...STRATEGIES, undefined) : fc.constant(STRATEGIES.find(known => known === name))
    await fc.assert(fc.asyncProperty(stepsOf(strategy), steps => play(kind, steps)), { seed: 15, numRuns: mixed ? 80 : 20 })
    expect(unhandled).toEqual([])
  },
  60_000,
)
