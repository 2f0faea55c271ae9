import { tick } from '../base/clock'
import { AbortError, ActionApiError } from '../base/errors'
import { equal, own } from '../base/value'
import { originOf, returnValueOf, stepOf } from '../cache/outcome'
import type { Outcome } from '../cache/outcome'
import type { Written } from '../cache/staleness'
import { addressOf } from '../commit/address'
import type { Changes } from '../commit/call'
import { planPending } from '../commit/optimistic'
import { applyChange } from '../model/apply'
import type { Change } from '../model/change'
import { keysOf, matching } from '../model/edit'
import { changesSince } from '../model/history'
import type { Moment } from '../model/history'
import { amended } from '../model/late-reply'
import type { Model } from '../model/model'
import { PendingWrite } from '../model/pending-write'
import type { Row } from '../model/row'
import type { ApiCall } from './call'
import { load } from './load'
import type { PreparedRequest } from './read'
import { tagsOf } from './resolve'
import type { AwaitedId } from './temporary-ids'

/** Without a clear refusal, the server may have carried the write out. A gateway only knows that it got no reply. */
function mayHaveGoneThrough(error: Error | undefined): boolean {
  if (!(error instanceof ActionApiError)) return error instanceof AbortError
  return error.kind === 'http' ? error.status === 502 || error.status === 504 : error.kind !== 'request'
}

/** When a write of each row was last answered. */
const answeredAt = new WeakMap<Row, number>()

/** Notes a write's reply, and tells whether another write of its rows was answered while it was on its way. */
function noteAnswer(model: Model, change: Change | undefined): boolean {
  const { table, list } = model
  const mayBeUndone = change?.kind === 'set' || change?.kind === 'patch'
  if (!mayBeUndone || table.options.version) return false
  const keys = keysOf(model, change)
  const rows = keys.length ? keys.flatMap(key => table.find(key, change.scope)) : list.rows()
  const hasOverlapped = rows.some(row => (answeredAt.get(row) ?? 0) > change.origin!.sent)
  rows.forEach(row => answeredAt.set(row, tick()))
  return hasOverlapped
}

/** Whether a removal names a row that a list model does not know, as a nickname does. A push may have told already. */
function missesRow(model: Model, change: Change | undefined, sentAt: Moment): boolean {
  if (model.kind !== 'list' || change?.kind !== 'remove') return false
  const isKnown = change.rows.every(matcher => matching(model, matcher, change).some(row => row.confirmed))
  return !isKnown && !changesSince(sentAt, ({ origin }) => origin?.kind === 'push').length
}

/** The life of a write: it is shown early, sent, and then confirmed or taken back. */
export class Write implements PreparedRequest {
  readonly strategy = 'block'

  /** What it wants shown, and what stands in for a reply that says nothing. */
  readonly #value: unknown
  readonly #invalidates: readonly string[]
  readonly #resets: number
  #pending: (PendingWrite | undefined)[] = []
  readonly #temporaryIds: unknown[] = []
  #progress: 'waiting' | 'sent' | 'answered' = 'waiting'
  #confirmed?: { changes: Changes, isExact: boolean, outcome: Outcome }
  #beforeSend?: () => void
  #revalidate?: (written?: Written) => void

  constructor(private readonly call: ApiCall) {
    const { settings: { optimistic, invalidates }, context, host } = call
    this.#value = own(typeof optimistic === 'function' ? optimistic({ ...context, view: host.view }) : context.body)
    this.#invalidates = tagsOf(call, invalidates)
    this.#resets = host.app.resets
  }

  outcome = (): Outcome => this.#confirmed!.outcome

  accept = (): void => {
    const { call } = this
    const shifts = call.commits.some(({ mode }) => mode === 'add' || mode === 'remove')
    this.#revalidate = call.host.revalidation.begin({ shifts })
    this.#beforeSend = call.definition.accept?.(call)
    // A write that cannot be shown early is still sent.
    if (call.optimistic) call.host.app.logger.guard(`${call.label}: showing the write early`, () => this.#show())
  }

  perform = async (signal: AbortSignal) => {
    const { call } = this
    let sent = 0
    let sentAt: Moment[] = []
    this.#beforeSend?.()
    const { changes, data } = await load(call, signal, {
      sent: this.#value,
      onSend: () => {
        this.#progress = 'sent'
        sent = tick()
        sentAt = call.commits.map(({ model }) => model.table.history.now)
      },
      onReply: () => {
        this.#progress = 'answered'
      },
    })
    return () => returnValueOf(call, this.#confirm(changes, data, sent, sentAt))
  }

  end = ({ error }: { error?: Error }): void => {
    const { host } = this.call
    const { app } = host
    const guessed = this.#pending.map(write => write?.change)
    if (guessed.length) host.transact([], () => this.#settle([]), guessed.filter(change => !!change))

    const mayHaveWritten = this.#progress === 'answered' || (this.#progress === 'sent' && mayHaveGoneThrough(error))
    const counts = mayHaveWritten && app.resets === this.#resets
    this.#revalidate?.(counts ? this.#written() : undefined)
    if (counts) app.cache.invalidate(app.temporaryIds.swap(this.#invalidates))
  }

  #show(): void {
    const { call } = this
    const { host, commits } = call
    const { temporaryIds } = host.app
    const planned = planPending(call, this.#value, (position, example) => {
      this.#temporaryIds[position] ??= temporaryIds.create(example)
      return this.#temporaryIds[position]
    })
    this.#pending = planned.map((change, index) => {
      const { model } = commits[index]!
      return change && new PendingWrite(model, { ...change, origin: originOf(call, model, call.made) })
    })
    // A trigger may end the write before it shows.
    host.transact(planned, () => this.#pending.forEach(write => write?.show()))

    // What it shows may refer to rows that are still being created.
    const awaited = new Set<AwaitedId>()
    temporaryIds.swap([this.#value, call.context.params], awaited)
    const rewrite = () => this.#pending.forEach(write => write?.rewrite(fields => own(temporaryIds.swap(fields))))
    awaited.forEach(({ listeners }) => listeners?.push(() => host.transact([], rewrite)))
  }

  #confirm(planned: Changes, data: unknown, sent: number, sentAt: Moment[]): Outcome {
    const { call } = this
    const { host, commits } = call
    const changes = commits.map(({ model }, index) => {
      // A list that a write has replaced is newer than every read so far.
      // A single model may have been asked for another row meanwhile.
      const origin = originOf(call, model, sent, model.kind === 'list' ? tick() : call.made)
      return planned[index] && amended(model, { ...planned[index], origin }, sentAt[index]!)
    })
    const isAssumed = changes.some((change, index) =>
      change?.assumed || missesRow(commits[index]!.model, change, sentAt[index]!))
    const rolledBack = this.#pending.flatMap((write, index) => write && !changes[index] ? [write.change] : [])
    const stored = host.transact(changes, () => {
      const rows = changes.map((change, index) =>
        change && applyChange(commits[index]!.model, change, { created: this.#pending[index]?.created }))
      this.#settle(planned)
      return rows
    }, rolledBack)

    const steps = changes.map((change, index) => change && stepOf(commits[index]!.model, change, stored[index]))
    // Of two changes of one row that crossed, only the server knows which came last.
    const overlaps = changes.map((change, index) => noteAnswer(commits[index]!.model, change))
    const hasCrossed = changes.some((change, index) =>
      overlaps[index] || (change?.kind !== 'add' && !equal(change?.rows, planned[index]?.rows)))
    const isExact = !hasCrossed && changes.some(change => change) && !isAssumed
    this.#confirmed = { changes, isExact, outcome: { steps, data: commits.length ? undefined : data } }
    return this.outcome()
  }

  /** Takes the pending writes back, and gives each temporary identifier its real one, if there is one. */
  #settle(confirmed: Changes): void {
    const { commits, host } = this.call
    const created = this.#pending.findIndex(write => write?.change.sent)
    this.#pending.splice(0).forEach(write => write?.drop())
    this.#temporaryIds.forEach((id, position) => {
      host.app.temporaryIds.settle(id, confirmed[created]?.rows[position]?.[commits[created]!.model.identifier])
    })
  }

  #written(): Written {
    const { call } = this
    const { changes = [], isExact = false } = this.#confirmed ?? {}
    return {
      storeName: call.host.storeName,
      address: addressOf(call),
      commits: call.commits.map(({ model }, index) => ({ model, change: changes[index] })),
      isExact,
      moves: call.revalidate !== false || !this.#confirmed,
      deletes: call.request.method === 'DELETE' && !!this.#confirmed,
    }
  }
}
