import { tick } from '../base/clock'
import { own, settleArray } from '../base/value'
import type { Change } from '../model/change'
import type { Entry } from './cache'
import type { Outcome } from './host'
import type { ApiCall } from './resolve'

export const present = <TItem>(items: (TItem | undefined)[]): TItem[] => items.filter(item => item !== undefined)

/** What landed. Its rows, and a list that is on show, are the store's own objects, so that a page holds each once. */
export function outcomeOf(changes: (Change | undefined)[], rest: Omit<Outcome, 'steps'>): Outcome {
  const steps = changes.map((change) => {
    if (!change) return
    const { model, mode, value, stored } = change
    if (!stored) return { mode, value }
    if (mode === 'set') return { mode, value: model.valueOf(settleArray(stored, model.order.rows.value)) }
    return { mode, value: Array.isArray(value) ? model.valueOf(Object.freeze(stored)) : stored[0] ?? value }
  })
  return { ...rest, steps }
}

/** What the caller gets: the reply, or each model's committed value. */
export function resultOf({ commits }: Pick<ApiCall, 'commits'>, { steps, data }: Outcome): unknown {
  return commits.length ? Object.fromEntries(commits.map(({ model }, index) => [model.name, steps[index]?.value])) : data
}

/** The changes that would bring an outcome about again. */
export function changesOf({ commits, read, request }: ApiCall, { steps }: Outcome): (Change | undefined)[] {
  const now = tick()
  return commits.map(({ model, options }, index) => {
    const step = steps[index]
    return step && { ...model.change(step.mode, own(step.value), { ...options, upsert: true }), origin: { read, started: now, asked: now, path: request.url } }
  })
}

/** Puts a cached result into the models. Its rows are live, so this undoes no write; patches and removals have been applied already. */
export function showCached(call: ApiCall, entry: Entry): void {
  const now = tick()
  const confirm = entry.current()!.steps.map((step, index): Change | undefined => {
    const { model, options } = call.commits[index]!
    const from = step?.mode === 'reset' ? undefined : entry.orderAt(index)
    if (!step || !(from || step.mode === 'reset')) return
    return { ...model.change(step.mode, step.value ?? [], options), from, origin: { read: true, started: now, asked: now } }
  })
  call.host.write({ confirm: present(confirm) })
}
