export const logged = []

/** Takes what has been logged so far. Whatever a test leaves fails it. */
export const takeLogs = () => logged.splice(0)
