import { effectScope, ReactiveEffect, shallowReactive } from 'vue'

// Vue does not export its batching, but it runs a reactive array's own `push` untracked and inside one batch.
const runner = Object.assign([], { push: (run: () => void) => run() })
const runBatched = shallowReactive(runner).push.bind(runner)

/**
 * Runs `work` as one untracked change: synchronous watchers run once it is done, so none sees half of it.
 * A computed ref that is read inside may miss a later write, so user code never runs here.
 */
export function batch<TResult>(work: () => TResult): TResult {
  let outcome: () => TResult
  runBatched(() => {
    // A throw from here would leave Vue's batch open for good.
    try {
      const result = work()
      outcome = () => result
    }
    catch (error) {
      outcome = () => {
        throw error
      }
    }
  })
  return outcome!()
}

/** Runs `work` so that the effect it is called from does not come to depend on what it reads. */
export function untracked<TResult>(work: () => TResult): TResult {
  const effect = effectScope(true).run(() => new ReactiveEffect(work))!
  try {
    return effect.run()
  }
  finally {
    effect.stop()
  }
}
