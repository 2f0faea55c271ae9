import { shallowRef } from 'vue'
import { ActionApiError, toError } from '../base/errors'
import { equal } from '../base/value'
import type { Fields } from '../base/value'
import { fieldErrorsOf } from '../http/field-errors'
import type { WriteOptions } from '../port/form'
import { bodyOf, unparsedInputs } from './check'
import type { Issue, Verdict } from './check'
import type { Look } from './draft'
import type { Editing } from './editing'

export const isEmpty = (fields: Fields) => !Object.keys(fields).length

const refusalOf = (issues: Issue[]) => new ActionApiError(issues[0]!.message, { fields: fieldErrorsOf(issues) })

/** The saves of one row. Each is of one snapshot, and they go one after another. */
export class Saves {
  /** The submit that has not ended. */
  readonly running = shallowRef<Promise<unknown>>()
  /** The submit that waits for that one. */
  #next?: Promise<unknown>
  /** What the running submit has sent. */
  sending?: Fields

  constructor(private readonly editing: Editing, private readonly onRest: (error?: Error) => void) {}

  get isBusy(): boolean {
    return !!(this.running.value ?? this.#next)
  }

  /** A second submit joins the first. Only an update that has more to save follows it. */
  submit(): Promise<unknown> {
    const { draft, setup: { action, settings } } = this.editing
    const first = this.running.value
    if (!first) {
      draft.dequeue()
      return this.#start()
    }
    const isUpdate = ['changes', 'row'].includes(action.value.body) || settings.autosave !== undefined
    const hasMore = this.#next ?? (isUpdate && this.sending && !equal(this.sending, draft.look().typed))
    if (!hasMore) return first
    draft.queue()
    return this.#next ??= first.then(() => {
      this.#next = undefined
      // A reset has dropped the queued edits, or a later submit has taken them along.
      return draft.hasQueue && !this.running.value ? this.#start() : this.running.value ?? this.#rest()
    })
  }

  #start(): Promise<unknown> {
    const { place, setup: { action } } = this.editing
    this.editing.failure = undefined
    // Without its row, a form would save zero values over it. A body of every field also needs it up to date.
    const loading = place.load({ evenIfFound: action.value.body !== 'changes' })
    return loading ? this.#track(this.#sendAfter(loading)) : this.#checkAndSend(work => this.#track(work))
  }

  async #sendAfter(loading: Promise<boolean>): Promise<unknown> {
    const { starts, setup: { action } } = this.editing
    const maySend = await loading
    if (this.editing.starts !== starts) return undefined
    if (maySend) return this.#checkAndSend(work => work)
    return this.#rest(new ActionApiError(`${action.value.label}: nothing was sent, since the row has not been read.`))
  }

  #checkAndSend(track: (work: Promise<unknown>) => Promise<unknown>): Promise<unknown> {
    const { editing } = this
    const queued = editing.draft.dequeue()
    const verdict = queued ? editing.judge(queued) : editing.verdict.value
    editing.isChecking.value = true
    editing.feedback.clear()
    if (!verdict.issues.length) return track(this.#send(verdict))
    // `errors` is about the values on show, which may have changed since they were queued.
    if (queued && !editing.verdict.value.issues.length) editing.feedback.fail(refusalOf(verdict.issues), queued)
    return Promise.resolve(this.#rest(refusalOf(verdict.issues)))
  }

  async #send(checked: Verdict): Promise<unknown> {
    const { editing } = this
    const { draft, starts, setup: { action } } = editing
    const { body, save } = action.value
    const { look } = checked
    try {
      const unparsed = unparsedInputs(look)
      if (unparsed.length) throw refusalOf(unparsed)
      if (body === 'changes' && isEmpty(look.changes) && editing.place.call()) return this.#unchangedResult()
      this.sending = look.typed
      draft.send(look.changes)
      const verdict = checked.data ? checked : await checked.finish!()
      if (verdict.issues.length) throw refusalOf(verdict.issues)
      if (editing.isLoggedOut()) return undefined
      const result = await save(this.#callWith(verdict))
      if (editing.starts === starts) editing.settle(look, result)
      return result
    }
    catch (thrown) {
      if (!editing.isLoggedOut()) this.#fail(toError(thrown), editing.starts === starts ? look : undefined)
    }
  }

  #fail(error: Error, look?: Look): void {
    const { editing } = this
    if (look) editing.draft.fail()
    editing.follow()
    editing.feedback.fail(error, look?.typed)
    this.#rest(error)
  }

  #callWith(verdict: Verdict): WriteOptions {
    const { place, setup: { action, layout, settings: { optimistic = false, autosave } } } = this.editing
    const { body, input, label } = action.value
    if (!place.isReachable()) throw new ActionApiError(`${label}: nothing was sent, as the URL names another row now.`)
    const isAutosaved = autosave !== undefined
    // A PUT that no one has asked for would bring the row back.
    if (body === 'row' && isAutosaved) this.#requireRow()
    const { whole, changed } = bodyOf(layout, verdict)
    const call = { ...place.options(), optimistic, isParsed: layout.schema === input, keepalive: isAutosaved }
    if (body === 'payload') return { ...call, payload: whole }
    if (body === 'none' && !input && isEmpty(whole)) return call
    return { ...call, body: body === 'changes' ? changed : whole }
  }

  /** What a PATCH that changes nothing would have resolved. */
  #unchangedResult(): Fields {
    const { place } = this.editing
    this.#requireRow()
    return Object.fromEntries(place.call()?.models.map(name => [name, place.state()?.row ?? {}]) ?? [])
  }

  #requireRow(): void {
    const { place, setup: { action } } = this.editing
    if (!place.state() && place.hasFound()) throw new ActionApiError(`${action.value.label}: the row has been deleted.`)
  }

  #track(work: Promise<unknown>): Promise<unknown> {
    return this.running.value = work.finally(() => {
      this.sending = undefined
      this.running.value = undefined
      this.#rest()
    })
  }

  #rest(error?: Error): undefined {
    if (this.editing.isLoggedOut()) this.editing.place.release()
    else this.onRest(error)
  }
}
