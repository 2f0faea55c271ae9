import { toValue } from 'vue'
import type { MaybeRefOrGetter } from 'vue'
import { ActionApiError } from '../base/errors'
import { fetchThrough } from '../http/client'
import { credentialsFor } from '../http/credentials'
import type { Fetch } from '../http/fetch'
import { mergeHeaders } from '../http/headers'
import type { HeadersInput } from '../http/headers'
import { readReply } from '../http/reply'
import { encodeRequest } from '../http/request'
import { refusal } from '../http/send'
import { renew } from '../http/transport'
import type { Collection } from '../port/collection'
import { isStoreOrigin } from './address'
import { originOf } from './tab'

const MEDIA_TYPE = 'text/event-stream'

/** What `eventStream` has been asked for. */
export interface Stream {
  url: string
  /** The headers that replace the store's. */
  headers?: MaybeRefOrGetter<HeadersInput | undefined>
  idleTimeout: number
  whenHidden?: boolean
}

/** Who asks for a stream. It outlasts a change of the URL or the headers. */
export interface Asker {
  collection: Collection
  /** With the asker's own getter for the headers. */
  stream: Stream
  /** It has had nothing but 401s since its last refresh. A new token makes a new stream, which must not loop. */
  hasRefreshed?: boolean
}

interface Attempt {
  lastEventId: string
  signal: AbortSignal
}

/** A header holds bytes, and the standard has this one in UTF-8. */
const asBytes = (text: string) => Array.from(new TextEncoder().encode(text), byte => String.fromCharCode(byte)).join('')

/**
 * Unlike `EventSource`, `fetch` needs another origin's leave to send `Last-Event-ID`, and a refusal looks like any
 * network error. The stream does without the header then, since the catch-up covers the gap.
 */
const resumingIfAllowed = (fetch: Fetch): Fetch => (url, init) => fetch(url, init).catch((error) => {
  const mayBeRefused = globalThis.location && originOf(url) !== originOf() && init.headers.has('last-event-id')
  if (!mayBeRefused || init.signal?.aborted) throw error
  init.headers.delete('last-event-id')
  return fetch(url, init)
})

async function request({ collection, stream }: Asker, { lastEventId, signal }: Attempt): Promise<Response> {
  const { url, headers } = stream
  const { app, label, settings } = collection
  const { client = app.config.client } = settings
  const { headers: defaults, query = {} } = app.options.action ?? {}
  const method = 'GET'
  let isOwn
  let encoded
  try {
    // A hub on another origin gets nothing of the store's: a header, the default query or the client may hold a token.
    isOwn = await isStoreOrigin(collection, url, client)
    const given = isOwn && !headers
      ? [defaults, await credentialsFor(app, settings, { url, method }).headers, app.run(collection.headers)]
      : [app.run(() => toValue(headers))]
    const own = { 'accept': MEDIA_TYPE, 'last-event-id': asBytes(lastEventId) || undefined }
    encoded = encodeRequest({ url, method, headers: mergeHeaders(...given, own), query: isOwn ? query : {} }, settings)
  }
  catch (cause) {
    throw refusal(label, cause)
  }
  signal.throwIfAborted()
  const through = { fetch: resumingIfAllowed(app.fetch), client: isOwn ? client : undefined, run: app.run.bind(app) }
  const options = { ...settings, ...through, label, needsJson: false, streams: true }
  return fetchThrough(encoded.url, { ...encoded.init, signal }, options)
}

/** Why a response is no event stream. */
async function faultOf({ label, settings }: Collection, response: Response): Promise<ActionApiError | undefined> {
  const { ok, status, headers } = response
  const type = headers.get('content-type') ?? 'no content type'
  if (status === 204 || (ok && type.toLowerCase().startsWith(MEDIA_TYPE))) return undefined
  const misfit = new ActionApiError(`${label}: the reply (${type}) is not an event stream.`, { kind: 'parse', status })
  return ok
    ? misfit
    : readReply(response, { ...settings, label, needsJson: false }).then(() => misfit, (error) => {
        if (error instanceof ActionApiError) return error
        throw error
      })
}

/** Asks for a stream with the store's credentials. After a 401 it refreshes them, and asks once more. */
export async function openStream(asker: Asker, attempt: Attempt) {
  const { collection } = asker
  const { app } = collection
  async function ask() {
    const response = await request(asker, attempt)
    if (response.status !== 401) asker.hasRefreshed = false
    return { response, fault: await faultOf(collection, response) }
  }

  const refreshed = app.refresher()
  const first = await ask()
  const { fault } = first
  if (fault?.status !== 401 || !app.config.refresh || asker.hasRefreshed || attempt.signal.aborted) return first
  asker.hasRefreshed = true
  return await refreshed(() => renew(app, fault)) ? ask() : first
}
