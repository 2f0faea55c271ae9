import { ActionApiError } from '../base/errors'
import { credentialsFor } from '../http/credentials'
import { mergeHeaders } from '../http/headers'
import { readReply } from '../http/reply'
import { encodeRequest } from '../http/request'
import { refusal } from '../http/send'
import { renew } from '../http/transport'
import type { Collection } from '../port/collection'

const MEDIA_TYPE = 'text/event-stream'

export interface StreamRequest {
  collection: Collection
  url: string
  lastEventId: string
  signal: AbortSignal
}

/** A header holds bytes, and the standard has this one in UTF-8. */
const asBytes = (text: string) => Array.from(new TextEncoder().encode(text), byte => String.fromCharCode(byte)).join('')

async function request({ collection, url, lastEventId, signal }: StreamRequest): Promise<Response> {
  const { app, label, settings } = collection
  const { headers: defaults, query = {} } = app.options.action ?? {}
  const method = 'GET'
  let encoded
  try {
    const given = await credentialsFor(app, settings, { url, method }).headers
    const own = { 'accept': MEDIA_TYPE, 'last-event-id': asBytes(lastEventId) || undefined }
    const headers = mergeHeaders(defaults, given, app.run(collection.headers), own)
    encoded = encodeRequest({ url, method, headers, query }, settings)
  }
  catch (cause) {
    throw refusal(label, cause)
  }
  signal.throwIfAborted()
  return app.fetch(encoded.url, { ...encoded.init, signal })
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
export async function openStream(stream: StreamRequest): Promise<{ response: Response, fault?: ActionApiError }> {
  const { collection, signal } = stream
  const { app } = collection
  async function ask() {
    const response = await request(stream)
    return { response, fault: await faultOf(collection, response) }
  }

  const refreshed = app.refresher()
  const first = await ask()
  const { fault } = first
  const needsRefresh = fault?.status === 401 && app.config.refresh && !signal.aborted
  return needsRefresh && await refreshed(() => renew(app, fault)) ? ask() : first
}
