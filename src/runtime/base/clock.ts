let ticks = 0

/** A logical clock: it orders calls and writes, and holds no visitor's data. */
export const tick = (): number => ++ticks

/**
 * Starts measuring an age in milliseconds. The wall clock can be set back, and the monotonic one can stand still
 * while a device sleeps, so the larger reading counts.
 */
export function startAge(initial = 0): () => number {
  const wall = Date.now()
  const monotonic = performance.now()
  return () => initial + Math.max(Date.now() - wall, performance.now() - monotonic)
}

/**
 * `setTimeout` that treats a delay too long for it as never, where the platform would fire at once. Returns a cancel
 * function.
 */
export function after(delay: number, callback: () => void, { keepsAlive = true } = {}): () => void {
  if (delay >= 2 ** 31) return () => {}
  const timer = setTimeout(callback, delay)
  if (!keepsAlive) (timer as { unref?: () => void }).unref?.()
  return () => clearTimeout(timer)
}
