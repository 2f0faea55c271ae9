import { startAge } from '../base/clock'
import { AbortError } from '../base/errors'
import { stableKey } from '../base/key'
import type { Outcome, Stage } from './host'
import type { Ending, Job } from './lanes'
import type { Runner } from './runner'

/** Names a call the same way on the server and in the browser: never by its headers or endpoint. */
const keyOf = (input: unknown[]): string => stableKey(input, instance => instance instanceof Blob ? `${instance.type}${instance.size}` : '')

/** On the server, returns the function that puts a finished call into the page. */
export function recorder(runner: Runner, input: unknown[]): ((ending: Ending, outcome: () => Outcome) => void) | undefined {
  const { record } = runner.host.app.page
  if (!record || !runner.replays) return
  const key = keyOf(input)
  return ({ error }, outcome) => {
    const age = startAge()
    if (!(error instanceof AbortError)) record(key, runner.label, () => error ? { error } : { outcome: outcome(), age: age() })
  }
}

/** In the browser, finds what the server got for this call. */
export function findRecord(runner: Runner, input: unknown[], stage?: Stage) {
  const { find } = runner.host.app.page
  return runner.replays ? find?.(() => keyOf(input), stage) : undefined
}

/** A job that ends at once, so that the first render in the browser sees what the server's saw. */
export function replayJob({ label }: Runner, read: boolean, answer: () => unknown): Job {
  return { label, lane: '', strategy: 'allow', read, replayed: true, perform: () => answer }
}
