import { tick } from '../base/clock'
import { AbortError, ActionApiError } from '../base/errors'
import { own } from '../base/value'
import type { Change, Origin } from '../model/change'
import type { ApiDefinition } from './definition'
import { exchange } from './exchange'
import type { Outcome } from './host'
import type { Job } from './lanes'
import { awaitIds, optimisticValue, planPending, settlePending, swapIds } from './optimistic'
import type { ActionCallOptions } from './options'
import { changesOf, outcomeOf, present, resultOf, showCached } from './outcome'
import { planCommits } from './plan'
import { findRecord, recorder, replayJob } from './replay'
import { cacheKeyOf, inputOf, resolveCall, tagsOf } from './resolve'
import type { ApiCall } from './resolve'
import type { Runner } from './runner'
import type { Loaded, Via } from './via'

type Work = Pick<Job, 'identity' | 'accept' | 'join' | 'perform' | 'end'> & { strategy?: Job['strategy'], outcome: () => Outcome }

/** Sends a call's request, once the rows that it mentions exist, and checks the reply. */
async function load(call: ApiCall, signal: AbortSignal, sent?: unknown, onReply?: () => void): Promise<Loaded> {
  const creates = swapIds(call)
  if (creates.length) await awaitIds(call, creates)
  const { request, response } = await exchange(call, signal)
  signal.throwIfAborted()
  onReply?.()
  return { ...planCommits(call, request, response.status, response.data, call.host.app.temporaryIds.swap(sent)), response }
}

function stamp(changes: (Change | undefined)[], origin: Origin): Change[] {
  return present(changes).map(change => Object.assign(change, { origin }))
}

const replyOf = ({ commits }: ApiCall, { data, meta }: Loaded) => ({ data: commits.length ? undefined : data, meta })

/** The cached result that a read outside a query fills: one that exists, or a new one if it may be reused. */
function entryFor({ cache }: Runner, call: ApiCall, key: string) {
  return call.settings.staleTime ? cache.open(key) : cache.entries.get(key)
}

function readWork(runner: Runner, definition: ApiDefinition, call: ApiCall, { query }: Via): Work {
  const { host, options, settings } = call
  const key = query?.entry.key ?? cacheKeyOf(call)
  const tags = tagsOf(call, settings.tags)
  const cached = () => {
    const entry = query || options.force ? undefined : runner.cache.entries.get(key)
    return entry?.isFresh(settings.staleTime) ? entry : undefined
  }
  let asked = tick()
  let closers: (() => void)[] = []
  let restart: () => void
  let outcome: () => Outcome
  const close = () => closers.splice(0).forEach(closeRead => closeRead())
  query?.entry.tag(tags)

  return {
    identity: key,
    strategy: options.force || cached() ? 'allow' : 'share',
    outcome: () => outcome(),
    join: () => asked = tick(),
    accept(run) {
      restart = () => run.started && run.start()
      host.app.tagged.reads.set(restart, tags)
    },
    perform(signal) {
      const hit = cached()
      if (hit) {
        return () => {
          showCached(call, hit)
          const current = hit.current()!
          outcome = () => current
          hit.release()
          return resultOf(call, current)
        }
      }
      const started = tick()
      close()
      closers = [...new Set(call.commits.map(({ model }) => model.ledger))].map(ledger => ledger.openRead(started))
      const loadPage = (overrides?: ActionCallOptions) => load(overrides ? resolveCall(host, call.label, definition, overrides) : call, signal)

      return (query?.load?.(loadPage) ?? loadPage()).then(loaded => () => {
        const { changes } = loaded
        const entry = query?.entry ?? entryFor(runner, call, key)
        const fill = entry?.receive(call, changes, tags, started, loaded.age)
        host.write({ confirm: stamp(changes, { read: true, started, asked }) })
        const landed = outcomeOf(changes, replyOf(call, loaded))
        fill?.(entry && !call.commits.length ? own(landed) : landed)
        outcome = () => entry?.current() ?? landed
        return resultOf(call, landed)
      })
    },
    end() {
      close()
      host.app.tagged.reads.delete(restart)
    },
  }
}

function writeWork(call: ApiCall): Work {
  const { host, settings } = call
  const { app } = host
  const { resets } = app
  const origin: Origin = { read: false, started: tick(), asked: tick(), path: call.request.url }
  const sent = own(optimisticValue(call))
  const invalidates = tagsOf(call, settings.invalidates)
  let pending: (Change | undefined)[] = []
  let outcome: Outcome
  let sending = false
  let replied = false

  return {
    outcome: () => outcome,
    accept() {
      if (!settings.optimistic) return
      // A write that cannot be shown early is still sent.
      app.logger.guard(`${call.label}: showing the write early`, () => {
        pending = planPending(call, sent)
        const hold = stamp(pending, origin)
        hold.forEach(change => app.temporaryIds.pending.add(change))
        host.write({ hold })
      })
    },
    async perform(signal) {
      sending = true
      const loaded = await load(call, signal, sent, () => replied = true)
      return () => {
        const { changes } = loaded
        // A list that a write has replaced is newer than every read so far. For a single model, a read made meanwhile may be for another row.
        const confirm = present(changes).flatMap(change => stamp([change], change.model.kind === 'list' ? { ...origin, asked: tick() } : origin))
        host.write({ confirm, ...settlePending(call, pending, changes) })
        return resultOf(call, outcome = outcomeOf(changes, replyOf(call, loaded)))
      }
    },
    end({ error }) {
      const rollback = settlePending(call, pending)
      if (rollback.drop!.length) host.write(rollback)
      // Without a clear refusal, the server may have carried the write out.
      const unclear = error instanceof ActionApiError ? error.kind !== 'http' && error.kind !== 'request' : error instanceof AbortError
      if (app.resets === resets && (replied || (sending && unclear))) app.tagged.invalidate(app.temporaryIds.swap(invalidates))
    },
  }
}

/** Answers a call with what the server got for it. */
function replayedJob(runner: Runner, call: ApiCall, via: Via, input: unknown[]): Job | undefined {
  const record = findRecord(runner, input, via.stage)
  if (!record || (record.error && !record.committed)) return
  const tags = tagsOf(call, call.settings.tags)
  via.query?.entry.tag(tags)

  return replayJob(runner, call.read, () => {
    if (record.error) throw record.error
    const { outcome, committed, age } = record
    const entry = call.read ? via.query?.entry ?? entryFor(runner, call, cacheKeyOf(call)) : undefined
    if (committed && (!entry || entry.filled)) return resultOf(call, outcome)

    const changes = changesOf(call, outcome)
    const fill = entry?.receive(call, changes, tags, tick(), age)
    if (committed) present(changes).forEach(change => change.into && change.model.adopt(change))
    else call.host.write({ confirm: present(changes) })
    fill?.(outcome)
    return resultOf(call, outcome)
  })
}

export function createApiJob(runner: Runner, definition: ApiDefinition, options: ActionCallOptions, via: Via): Job {
  const call = resolveCall(runner.host, runner.label, definition, options)
  const { label, read, settings } = call
  const input = inputOf(call, via.query?.variant)
  const replayed = replayedJob(runner, call, via, input)
  if (replayed) return replayed

  swapIds(call)
  const save = recorder(runner, input)
  const work = read ? readWork(runner, definition, call, via) : writeWork(call)
  const strategy = via.query ? undefined : options.concurrent ?? settings.concurrent
  return {
    ...work,
    label,
    read,
    lane: via.query ? runner.name : (!settings.concurrentKey && definition.lane?.(call.host, call.context)) || runner.laneOf(settings.concurrentKey?.(call.context)),
    strategy: strategy ?? work.strategy ?? 'block',
    end(ending) {
      work.end!(ending)
      save?.(ending, work.outcome)
    },
  }
}
