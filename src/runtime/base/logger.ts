export interface Logger {
  error: (message: string, ...details: unknown[]) => void
  warn: (message: string, ...details: unknown[]) => void
  debug: (message: string, ...details: unknown[]) => void
  /** Runs user code that may only observe: what it throws or rejects with is logged. */
  guard: (label: string, observer: () => unknown) => Promise<unknown> | undefined
}

/** `level` is on consola's scale. Output goes to the console, which Nuxt routes through consola on the server. */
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

declare global {
  // As Nuxt declares it, so that the runtime also compiles without Nuxt's types.
  interface ImportMeta {
    dev: boolean
    /** `undefined` outside a Nuxt build. Only `false` says that the code is for a browser alone. */
    server: boolean
  }
}

const warned = /* @__PURE__ */ new Set<unknown>()

/**
 * Gives a piece of advice the first time that its key is seen. Call it behind `if (import.meta.dev)`, so that a build
 * drops the call and its text. With an app's logger, that app's log level applies.
 */
export function warnOnce(key: unknown, message: string, logger: Logger = createLogger()): void {
  if (warned.has(key)) return
  warned.add(key)
  logger.warn(message)
}
