import { ActionApiError, toError } from '../base/errors'
import { equal } from '../base/value'
import type { Fields } from '../base/value'
import { failureOf } from '../http/failure'
import type { WriteOptions } from '../port/write-action'
import { needsWaiting, refine } from './check'
import type { Look } from './draft'
import type { Form } from './form'

const isEmpty = (fields: Fields) => !Object.keys(fields).length

/** Returns a form's `submit`. */
export function createSubmit(form: Form, optimistic = false): () => Promise<unknown> {
  const { app, action, layout, draft, row, feedback, running } = form
  /** What the running submit has sent. */
  let sending: Fields | undefined

  function callWith({ entered, changes }: Look): WriteOptions {
    const { body, input } = action.value
    const call = { ...row.options(), optimistic }
    if (body === 'payload') return { ...call, payload: entered }
    if (body === 'none' && !input && isEmpty(entered)) return call
    return { ...call, body: body === 'changes' ? changes : entered }
  }

  /** What a PATCH that changes nothing would have resolved. */
  function unchangedResult(): Fields {
    const { showsRow, label } = action.value
    const state = row.state()
    if (showsRow && !state && row.hasFound()) throw new ActionApiError(`${label}: the row has been deleted.`)
    return Object.fromEntries(row.call()?.models.map(name => [name, state?.shown ?? {}]) ?? [])
  }

  async function send(look: Look): Promise<unknown> {
    const { body, save } = action.value
    const { resets } = app
    const start = form.starts()
    const isCurrent = () => form.starts() === start
    try {
      if (body === 'changes' && isEmpty(look.changes) && row.call()) return unchangedResult()
      sending = look.typed
      draft.send(look.changes)
      // The form may name another row by the time that the refinements have answered.
      const call = callWith(look)
      if (needsWaiting(layout, look)) await refine(layout, look)
      if (app.resets !== resets) return undefined
      const result = await save(call)
      if (isCurrent()) form.settle(look)
      return result
    }
    catch (error) {
      if (app.resets !== resets) return undefined
      if (isCurrent()) draft.fail()
      form.follow(row.state())
      form.review(() => feedback.fail(toError(error), isCurrent() ? draft.look().typed : undefined))
    }
  }

  /** Without its row, a form would save zero values over it. A PUT may create one that does not exist. */
  async function sendOnceLoaded(): Promise<unknown> {
    const start = form.starts()
    await row.load()
    const error = row.query?.error.value
    if (form.starts() !== start || (error && failureOf(error) !== 'missing' && !row.hasFound())) return undefined
    const look = form.check()
    return look.isValid ? send(look) : undefined
  }

  function track(work: Promise<unknown>): Promise<unknown> {
    const tracked = work.finally(() => {
      if (running.value === tracked) running.value = undefined
    })
    running.value = tracked
    return tracked
  }

  /** A second submit joins the first. Only an update that has more to save follows it. */
  function join(first: Promise<unknown>): Promise<unknown> {
    const { body } = action.value
    const hasMore = (body === 'changes' || body === 'row') && sending && !equal(sending, draft.look().typed)
    if (!hasMore) return first
    const start = form.starts()
    return first.then(() => form.starts() === start ? submit() : undefined)
  }

  function submit(): Promise<unknown> {
    // The call may have changed since its watcher last ran.
    form.followCall()
    if (running.value) return join(running.value)
    sending = undefined
    if (row.query && !row.hasFound()) return track(sendOnceLoaded())
    const look = form.check()
    return look.isValid ? track(send(look)) : Promise.resolve(undefined)
  }

  return submit
}
