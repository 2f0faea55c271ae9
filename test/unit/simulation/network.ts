export function toResponse({ status, body, headers }) {
  return body === undefined ? new Response(null, { status }) : Response.json(body, { status, headers })
}

export function label({ request: { method, url, body } }) {
  return [method, url, JSON.stringify(body)].filter(Boolean).join(' ')
}

/** Holds each request until it is told to pass it to the server, and then holds the reply. */
export function createNetwork(server) {
  /** Those with an `answer` have been through the server. */
  const exchanges = []
  /** The paths of the deletes that the app knows to have succeeded. */
  const confirmedDeletes = new Set()

  function accept(request) {
    const { promise, resolve, reject } = Promise.withResolvers()
    exchanges.push({ request, resolve, reject })
    return promise
  }

  function handle(exchange) {
    exchange.answer ??= server.handle(exchange.request)
  }

  function deliver(exchange) {
    handle(exchange)
    const { request, answer } = exchange
    exchanges.splice(exchanges.indexOf(exchange), 1)
    if (request.method === 'DELETE' && answer.status === 204) confirmedDeletes.add(request.path)
    exchange.resolve(toResponse(answer))
  }

  function refuse(exchange) {
    exchange.answer = { status: exchange.request.method === 'GET' ? 503 : 422, body: { message: 'Refused' } }
  }

  /** The app cannot tell whether the server has seen the request. If it has not, it never will. */
  function lose(exchange) {
    exchanges.splice(exchanges.indexOf(exchange), 1)
    exchange.reject(new TypeError('The connection broke.'))
  }

  /** For when the app forgets its calls: a write that landed after that would be as unknowable as a stranger's. */
  function cutOff() {
    exchanges.forEach(handle)
    exchanges.filter(({ request }) => request.method === 'DELETE').forEach(deliver)
    confirmedDeletes.clear()
  }

  return { exchanges, confirmedDeletes, accept, handle, deliver, refuse, lose, cutOff }
}
