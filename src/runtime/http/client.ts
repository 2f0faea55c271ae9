import { ActionApiError } from '../base/errors'
import { advised } from './advice'
import type { Fetch, FetchInit, NativeFetch } from './fetch'
import { isContainer } from './json'
import { readContent } from './reply'
import type { ReadOptions, ReadResponse } from './reply'
import { searchOf, withQuery } from './url'

/** An ofetch instance, such as `$fetch.create()` gives. The types of ofetch and of Nitro both fit. */
export interface OfetchInstance {
  create(defaults: never): unknown
  raw: unknown
  native?: unknown
}

/** An ofetch instance, or a function that gives one. The function is called for each request, in the app's context. */
export type Client = OfetchInstance | (() => OfetchInstance)

export interface ClientOptions extends ReadOptions {
  fetch: Fetch
  client?: Client
  /** Runs a callback at once, in the app's context. */
  run?: <TResult>(callback: () => TResult) => TResult
  /** Leaves the body of a successful reply unread, as an event stream needs. */
  streams?: boolean
}

type ClientResponse = ReadResponse & { _data?: unknown }

/** What ofetch hands to its fetch: the call's options over its own, as `onRequest` has left them. */
type ClientInit = FetchInit & { parseResponse?: (text: string) => unknown }

/** The parts of ofetch that are used here. Nitro's types leave out `native`, and the second argument of `create`. */
interface Ofetch {
  native: NativeFetch
  raw(url: string, options: object): Promise<ClientResponse>
  create(defaults: object, globals: { fetch(target: string | Request, init: ClientInit): Promise<Response> }): Ofetch
}

const JSON_TYPE = 'application/json'

/** The options that the client is called with. `sent` is the body before it was encoded. */
function callOptions(init: FetchInit, sent: unknown, streams?: boolean): object {
  const { headers } = init
  // Interceptors expect a JSON body as an object.
  const json: unknown = isContainer(sent) && typeof init.body === 'string' && JSON.parse(init.body)
  // A call's headers beat the client's, which those that are only our defaults must not.
  for (const name of json ? ['accept', 'content-type'] : ['accept']) {
    if (headers.get(name) === JSON_TYPE) headers.delete(name)
  }
  const unread = streams && { responseType: 'stream', parseResponse: undefined }
  return { ...init, body: json || init.body, retry: false, timeout: 0, ...unread }
}

/** Completes what the client has made of a request, for the app's fetch. */
function finalInit(init: FetchInit, native: NativeFetch): FetchInit {
  const { headers, csrf, baseURL, via = native } = init
  if (!headers.has('accept')) headers.set('accept', JSON_TYPE)
  // Only `fetch` knows a form's boundary.
  if (init.body instanceof FormData) headers.delete('content-type')
  return { ...init, via, csrf: csrf && { ...csrf, endpoint: csrf.endpoint || baseURL } }
}

/**
 * Reads a body within our limits. ofetch then finds none to read, and leaves `_data` as it is set here, unless the
 * client has a parser of its own.
 */
async function readForClient(response: ClientResponse, { parseResponse }: ClientInit, options: ReadOptions) {
  const content = await readContent(response, options)
  response.content = content
  response._data = content.data
  if (parseResponse && content.text) response.text = async () => content.text!
  else Object.defineProperty(response, 'body', { value: null })
}

/**
 * Fetches through the client, if there is one. The client stands above the app's fetch, so that the rules for cookies
 * and CSRF apply to the URL that the client has chosen. A refusal is a response, as with `fetch`, for `readReply`.
 */
export async function fetchThrough(
  url: string, init: FetchInit, options: ClientOptions, sent?: unknown,
): Promise<Response> {
  const { label, fetch, client, streams, run = callback => callback() } = options
  if (!client) return fetch(url, init)

  let fetched: Promise<ClientResponse> | undefined
  async function deliver(target: string | Request, given: ClientInit, native: NativeFetch) {
    // The call may have ended while `onRequest` was waiting, and an in-process request does not watch its signal.
    init.signal?.throwIfAborted()
    // ofetch lets its own `query` beat the URL's, and spells the URL's anew.
    const finalUrl = withQuery((target as Request).url ?? `${target}`, {}, { search: searchOf(url) })
    const response = await fetch(finalUrl, finalInit(given, native))
    if (!streams || !response.ok) await readForClient(response, given, options)
    return response
  }

  let response: ClientResponse
  try {
    response = await run(() => {
      const instance = ('raw' in client ? client : client()) as Ofetch
      function ownFetch(target: string | Request, given: ClientInit) {
        fetched = deliver(target, given, instance.native)
        return fetched
      }
      return instance.create({}, { fetch: ownFetch }).raw(url, callOptions(init, sent, streams))
    })
  }
  catch (cause) {
    // This throws what `deliver` threw, without ofetch's wrapper.
    const received = await fetched
    if (!received || received.ok) {
      // The cause's message is left out, as it may quote the client's secrets.
      const message = advised(received ? 'the client threw' : 'nothing was sent: the client threw', 'ofetch')
      throw new ActionApiError(`${label}: ${message}.`, { kind: received ? 'parse' : 'request', cause })
    }
    response = Object.assign(received, { thrown: cause })
  }
  // What an interceptor has put in place of the data is the reply, even if the body was no JSON.
  if (response._data !== response.content?.data) response.content = { data: response._data }
  return response
}
