const LATER = 'Try again later'

const ADVICE = {
  401: 'Check the credentials',
  403: 'Check the permissions',
  404: 'Check the URL',
  408: LATER,
  429: LATER,
  client: 'Check what was sent',
  server: LATER,
  network: 'Check the network and the endpoint',
  timeout: 'Try again, or raise `timeout`',
  size: 'Ask for less, or raise `maxBytes`',
  depth: 'Raise `maxDepth` if that is intended',
  charset: 'Have the server send UTF-8, or declare the charset',
  markup: 'Check the URL, and that no login page or proxy answers in the API\'s place',
  json: 'Have the server send strict JSON, and all of it',
  param: 'Pass one that can be a path segment in `params`',
  date: 'Pass a valid one',
  key: 'Rename the key, or set `queryFormat.objects` to \'json\'',
  header: 'Encode its value',
  binary: 'Append it to one, and pass that as `body`. A form has none, so build it in `transformer.request`',
  ofetch: 'See the error\'s `cause`, and check the interceptors and that `client` is an ofetch instance',
  thrown: 'See the error\'s `cause`',
  circular: 'Return plain rows, which refer to other rows by their identifier',
  stream: 'Make a new stream for each call',
}

/** Adds what to do about a cause. Production bundles hold the cause alone. */
export function advised(cause: string, topic: keyof typeof ADVICE): string {
  return process.env.NODE_ENV !== 'production' ? `${cause}. ${ADVICE[topic]}` : cause
}

export function advisedForStatus(cause: string, status: number): string {
  if (process.env.NODE_ENV !== 'production') {
    const side = status < 500 ? 'client' : 'server'
    return advised(cause, status in ADVICE ? status as keyof typeof ADVICE : side)
  }
  return cause
}
