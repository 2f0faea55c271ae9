import { after } from '../base/clock'

export interface PaceOptions {
  /** Waits until this many milliseconds have passed without another call. */
  debounce?: number
  /** Runs at once, and then at most once in this many milliseconds. The last call is never dropped. */
  throttle?: number
}

/** Decides when `run` runs. `request` asks for a run, and `cancel` forgets it. */
export function createPace({ debounce, throttle }: PaceOptions, run: () => void) {
  let stop: (() => void) | undefined
  let wanted = false

  function cancel() {
    stop?.()
    stop = undefined
    wanted = false
  }

  function fire() {
    const due = wanted
    cancel()
    if (!due) return
    if (throttle && !debounce) stop = after(throttle, fire)
    run()
  }

  function request() {
    if (debounce) cancel()
    wanted = true
    if (debounce) stop = after(debounce, fire)
    else if (!stop) fire()
  }

  return { request, cancel }
}
