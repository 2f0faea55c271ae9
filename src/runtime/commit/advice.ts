const ADVICE = {
  empty: 'Check the URL',
  returned: 'Return the client\'s result from it',
  async: 'Make it synchronous',
  transform: 'Check the transforms against the reply',
  key: 'Name it with the commit\'s `key`',
  sent: 'The server accepted it with no reply: have it reply with the row',
  mode: 'Change the commit\'s `mode`',
  body: 'Use `query`',
  created: 'Create it again',
  blocked: 'Wait for it, or set `concurrent` or `concurrentKey`',
}

/** Adds what to do about a cause. Production bundles hold the cause alone. */
export function advised(cause: string, topic: keyof typeof ADVICE): string {
  return process.env.NODE_ENV !== 'production' ? `${cause}. ${ADVICE[topic]}` : cause
}
