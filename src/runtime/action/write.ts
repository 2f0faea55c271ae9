import { tick } from '../base/clock'
import type { AwaitedId } from '../base/temporary-ids'
import { own } from '../base/value'
import { originOf, returnValueOf, stepOf } from '../cache/outcome'
import type { Outcome } from '../cache/outcome'
import { forgetOverwritten } from '../cache/overwrites'
import type { Changes } from '../commit/call'
import { failureOf } from '../http/failure'
import type { Ordered } from '../model/facts'
import type { Bookmark } from '../model/history'
import { PendingWrite } from '../model/pending-write'
import type { ApiCall } from './call'
import { load } from './load'
import type { PreparedRequest } from './read'
import { followTarget, tagsOf } from './resolve'

/** What a write expects its rows to hold. It shows early, and stands in for a reply that says nothing. */
function expectedBy(call: ApiCall): unknown {
  const { definition: { expect, references }, settings: { optimistic }, context, host } = call
  if (typeof optimistic === 'function') return optimistic({ ...context, view: host.view })
  const expected = expect ? expect(call) : context.body
  return references ? references.toShown(expected, call) : expected
}

/** The life of a write: it is shown early, sent, and then confirmed or taken back. */
export class Write implements PreparedRequest {
  readonly strategy = 'block'

  readonly #expected: unknown
  readonly #invalidates: readonly string[]
  readonly #resets: number
  #pending: (PendingWrite | undefined)[] = []
  readonly #temporaryIds: unknown[] = []
  #progress: 'waiting' | 'sent' | 'answered' = 'waiting'
  #sentAt = 0
  #bookmarks: Bookmark[] = []
  #confirmed?: { learned: (Ordered | undefined)[], outcome: Outcome }
  #stopCounting?: () => void

  constructor(private readonly call: ApiCall) {
    this.#expected = own(expectedBy(call))
    this.#invalidates = tagsOf(call, call.settings.invalidates)
    this.#resets = call.host.app.resets
  }

  outcome = (): Outcome => this.#confirmed!.outcome

  accept = (): void => {
    const { call } = this
    const shifts = call.commits.some(({ mode }) => mode === 'add' || mode === 'remove')
    this.#stopCounting = call.host.revalidation.begin({ shifts })
    // A write that cannot be shown early is still sent.
    if (call.optimistic) call.host.app.logger.guard(`${call.label}: showing the write early`, () => this.#show())
  }

  perform = async (signal: AbortSignal) => {
    const { call } = this
    followTarget(call)
    const { changes, data } = await load(call, signal, {
      expected: this.#expected,
      onSend: () => {
        this.#progress = 'sent'
        this.#sentAt = tick()
        this.#bookmarks = call.commits.map(({ model: { table: { history } } }) => history.boundedBookmark())
      },
      onReply: () => {
        this.#progress = 'answered'
      },
    })
    return () => returnValueOf(call, this.#confirm(changes, data))
  }

  end = ({ error }: { error?: Error }): void => {
    const { host, commits } = this.call
    const { app } = host
    const shown = this.#pending.map(write => write?.change)
    if (shown.length) host.transact([], () => this.#dropPending([]), shown.filter(change => !!change))
    this.#bookmarks.forEach((bookmark, index) => commits[index]!.model.table.history.release(bookmark))

    const isOutcomeUnknown = this.#progress === 'sent' && failureOf(error) === 'unknown'
    const mayHaveWritten = (this.#progress === 'answered' || isOutcomeUnknown) && app.resets === this.#resets
    if (mayHaveWritten) this.#outdate()
    this.#stopCounting?.()
    if (mayHaveWritten) app.cache.invalidate(app.temporaryIds.swap(this.#invalidates))
  }

  #show(): void {
    const { call } = this
    const { host, commits } = call
    const { temporaryIds } = host.app
    const planned = call.definition.planPending!(call, this.#expected, (position, example) => {
      this.#temporaryIds[position] ??= temporaryIds.create(example)
      return this.#temporaryIds[position]
    })
    this.#pending = planned.map((change, index) => {
      const commit = commits[index]!
      return change && new PendingWrite(commit.model, { ...change, origin: originOf(call, commit, call.made) })
    })
    // A trigger may end the write before it shows.
    host.transact(planned, () => this.#pending.forEach(write => write?.show()))

    // What it shows may refer to rows that are still being created.
    const awaited = new Set<AwaitedId>()
    temporaryIds.swap([this.#expected, call.context.params], awaited)
    const rewrite = () => this.#pending.forEach(write => write?.rewrite(fields => own(temporaryIds.swap(fields))))
    awaited.forEach(({ listeners }) => listeners?.push(() => host.transact([], rewrite)))
  }

  #confirm(planned: Changes, data: unknown): Outcome {
    const { call } = this
    const { host, commits } = call
    const facts = commits.map((commit, index) => {
      const change = planned[index]
      // A list that a write has replaced is newer than every read so far.
      // A single model may have been asked for another row meanwhile.
      const origin = originOf(call, commit, this.#sentAt, commit.model.kind === 'list' ? tick() : call.made)
      const created = this.#pending[index]?.created
      return change && { change: { ...change, origin }, bookmark: this.#bookmarks[index], created }
    })
    const start = tick()
    const learned = host.learn(facts, {
      rolledBack: this.#pending.flatMap((write, index) => write && !facts[index] ? [write.change] : []),
      work: () => {
        this.#dropPending(planned)
        if (Object.keys(call.variant).length) host.revalidation.outdate(forgetOverwritten(host.app.cache, call, start))
      },
    })
    const steps = learned.map(fact => fact && stepOf(fact))
    this.#confirmed = { learned, outcome: { steps, data: commits.length ? undefined : data } }
    return this.outcome()
  }

  /** Takes the pending writes back, and gives each temporary identifier its real one, if there is one. */
  #dropPending(confirmed: Changes): void {
    const { commits, host } = this.call
    const created = this.#pending.findIndex(write => write?.change.sentFields)
    this.#pending.splice(0).forEach(write => write?.drop())
    this.#temporaryIds.forEach((id, position) => {
      host.app.temporaryIds.settle(id, confirmed[created]?.rows[position]?.[commits[created]!.model.identifier])
    })
  }

  /** Marks the results that the write has put out of date. */
  #outdate(): void {
    const { call } = this
    const { host: { revalidation }, commits } = call
    const learned = this.#confirmed?.learned
    // A bulk write may have reached the server after this one, and need not have told of this row.
    const doubt = revalidation.bulkEndedAt > this.#sentAt && { isExact: false }
    const models = commits.map(({ model }, index) => ({ model, ...learned?.[index], ...doubt }))
    // A delete that may have failed has not removed its row for sure.
    const operation = learned ? call.operation : { ...call.operation, kind: 'command' as const }
    revalidation.note({ operation, models, moves: call.revalidate !== false || !learned })
    // A write of no one row, such as an undo, may have brought back any.
    if (call.operation.kind === 'command' && !operation.target) {
      revalidation.bulkEndedAt = tick()
      revalidation.askForGone(() => true)
    }
    if (learned?.some(Boolean)) return

    // Whoever hears of facts must also hear that something was written, though no one knows what.
    for (const commit of commits) {
      const { model, scope } = commit
      const origin = originOf(call, commit, this.#sentAt)
      const nothing = { model: model.name, value: [], rows: [], options: {}, scope, origin }
      model.table.announce({ ...nothing, kind: 'patch', mode: 'patch', assumed: true })
    }
  }
}
