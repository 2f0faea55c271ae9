import type { Client } from '../http/client'
import { buildUrl } from '../http/url'
import type { Collection } from '../port/collection'
import { originOf } from './tab'

/** A stream that a listener has left. */
export interface Left {
  url: string
  lastEventId: string
  wasBroken: boolean
}

const pathOf = (url: string) => url.split('?')[0]!

/** Fills in the params. Within a query's value, a name that no param has is text, as in `?match=/books/:id`. */
export function streamUrl({ settings, params }: Collection, template: string): string {
  const path = pathOf(template)
  const query = template.slice(path.length).replace(/([/.,=-]):([A-Z_]\w*)/gi, (text, before: string, name: string) => {
    const isParam = before === '=' || Object.hasOwn(params, name)
    return isParam ? before + buildUrl('', `/:${name}`, params).slice(1) : text
  })
  return buildUrl(settings.endpoint, path, params) + query
}

/** ofetch shows its defaults to interceptors only. This one takes the place of the client's own, and sends nothing. */
function baseOf(client: Client): Promise<string | undefined> {
  const raw = ('raw' in client ? client : client()).raw as (url: string, options: object) => Promise<never>
  const onRequest = ({ options }: { options: object }) => Promise.reject(options)
  return raw('', { onRequest }).catch(options => options.baseURL)
}

/** Whether a URL is on the page's origin, or on one that the store's own requests go to. */
export async function isStoreOrigin(collection: Collection, url: string, client?: Client): Promise<boolean> {
  const isSame = (other?: string) => originOf(other) === originOf(url)
  if (['', collection.settings.endpoint, collection.url()].some(isSame)) return true
  return !!client && isSame(await collection.app.run(() => baseOf(client)))
}

/**
 * A broken stream that returns with another query is the same one with a new token. A sound one may have moved to
 * another topic, where its last id would skip events.
 */
export function idToResumeFrom(left: Left, url: string): string | undefined {
  const isSameStream = left.wasBroken ? pathOf(left.url) === pathOf(url) : left.url === url
  return isSameStream ? left.lastEventId : undefined
}
