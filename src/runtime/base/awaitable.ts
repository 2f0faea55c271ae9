/** Lets a composable's result be awaited. What it resolves to has no `then`, or it would be awaited again. */
export function awaitable<TResult extends object>(result: TResult, ready: Promise<void>): TResult & Promise<TResult> {
  return Object.assign(ready.then(() => result), result)
}
