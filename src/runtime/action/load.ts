import type { AwaitedId } from '../base/temporary-ids'
import { advised } from '../commit/advice'
import { committing, planReply } from '../commit/plan'
import { refusal } from '../http/send'
import type { ApiCall, Loaded } from './call'
import { declare } from './resolve'

/** Gives a call the real identifiers of the rows that it mentions, and returns those that it still waits for. */
export function swapIds(call: ApiCall): AwaitedId[] {
  const { temporaryIds } = call.host.app
  if (temporaryIds.isUnused) return []
  const awaited = new Set<AwaitedId>()
  const { url, ...request } = call.request
  call.request = { ...temporaryIds.swap(request, awaited), url: temporaryIds.swap(url, awaited, encodeURIComponent) }
  call.template = temporaryIds.swap(call.template, awaited, encodeURIComponent)
  call.context = temporaryIds.swap(call.context)
  for (const commit of call.commits) commit.shown = temporaryIds.swap(commit.shown)
  declare(call)
  return [...awaited]
}

async function awaitIds(call: ApiCall, ids: AwaitedId[]): Promise<void> {
  await Promise.all(ids.map(({ listeners }) => listeners && new Promise<void>(resolve => listeners.push(resolve))))
  if (!swapIds(call).length) return
  throw refusal(call.label, advised('the row that it refers to was never created', 'created'))
}

interface LoadOptions {
  /** The caller does not read the reply's data. */
  dropsReply?: boolean
  /** What a write expects its rows to hold. */
  expected?: unknown
  onSend?: () => void
  onReply?: () => void
}

/** Hands a call to its transport, once the rows that it mentions exist, and plans what the reply changes. */
export async function load(call: ApiCall, signal: AbortSignal, options: LoadOptions = {}): Promise<Loaded> {
  const { dropsReply, expected, onSend, onReply } = options
  const { host, definition: { transport, complete, meta } } = call
  const awaited = swapIds(call)
  if (awaited.length) await awaitIds(call, awaited)
  signal.throwIfAborted()
  onSend?.()
  const reply = await transport(call, signal)
  signal.throwIfAborted()
  onReply?.()
  const isOwned = reply.isOwned && dropsReply && !meta
  const loaded = committing(call, () => ({
    ...planReply(call, { ...reply, isOwned }, host.app.temporaryIds.swap(expected)),
    meta: reply.data == null ? undefined : meta?.(reply.data, reply.headers),
    reply,
  }))
  return complete ? { ...loaded, changes: await complete(call, loaded.changes, signal) } : loaded
}
