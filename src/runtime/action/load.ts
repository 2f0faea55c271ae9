import { advised } from '../commit/advice'
import { committing, planReply } from '../commit/plan'
import { refusal } from '../http/send'
import type { ApiCall, Loaded } from './call'
import { exchange } from './exchange'
import type { AwaitedId } from './temporary-ids'

/** Gives a call the real identifiers of the rows that it mentions, and returns those that it still waits for. */
export function swapIds(call: ApiCall): AwaitedId[] {
  const { temporaryIds } = call.host.app
  const awaited = new Set<AwaitedId>()
  const { url, ...request } = call.request
  call.request = { ...temporaryIds.swap(request, awaited), url: temporaryIds.swap(url, awaited, encodeURIComponent) }
  call.context = temporaryIds.swap(call.context)
  call.lastSegment = temporaryIds.swap(call.lastSegment)
  for (const commit of call.commits) commit.shown = temporaryIds.swap(commit.shown)
  return [...awaited]
}

async function awaitIds(call: ApiCall, ids: AwaitedId[]): Promise<void> {
  await Promise.all(ids.map(({ listeners }) => listeners && new Promise<void>(resolve => listeners.push(resolve))))
  if (!swapIds(call).length) return
  throw refusal(call.label, advised('the row that it refers to was never created', 'created'))
}

/** What a write adds to loading. */
interface WriteHooks {
  /** What it wants shown. */
  sent?: unknown
  onSend?: () => void
  onReply?: () => void
}

/** Sends a call's request, once the rows that it mentions exist, and checks the reply. */
export async function load(call: ApiCall, signal: AbortSignal, hooks: WriteHooks = {}): Promise<Loaded> {
  const { sent, onSend, onReply } = hooks
  const { host, definition: { complete, meta } } = call
  const awaited = swapIds(call)
  if (awaited.length) await awaitIds(call, awaited)
  signal.throwIfAborted()
  onSend?.()
  const { request, response } = await exchange(call, signal)
  signal.throwIfAborted()
  onReply?.()
  const completed = complete ? { ...response, data: await complete(call, response, signal) } : response
  return committing(call, () => ({
    ...planReply(call, request, completed, host.app.temporaryIds.swap(sent)),
    meta: response.data == null ? undefined : meta?.(response.data, response.headers),
    response,
  }))
}
