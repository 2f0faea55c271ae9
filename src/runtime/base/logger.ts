export interface Logger {
  error: (message: string, ...details: unknown[]) => void
  warn: (message: string, ...details: unknown[]) => void
  debug: (message: string, ...details: unknown[]) => void
  /** Runs user code that may only observe: what it throws or rejects with is logged. */
  guard: (label: string, observer: () => unknown) => Promise<unknown> | undefined
}

/** `level` is on consola's scale. Output goes to the console, which Nuxt already routes through consola on the server. */
export function createLogger(level = 1): Logger {
  const printer = (method: 'error' | 'warn' | 'debug', from: number) => (message: string, ...details: unknown[]) => {
    if (level >= from) console[method]('[shapestore] %s', message, ...details)
  }
  const error = printer('error', 0)
  return {
    error,
    warn: printer('warn', 1),
    debug: printer('debug', 4),
    guard(label, observer) {
      const report = (thrown: unknown) => error(`${label} threw.`, thrown)
      try {
        const result = observer()
        if (result instanceof Promise) return result.catch(report)
      }
      catch (thrown) {
        report(thrown)
      }
    },
  }
}
