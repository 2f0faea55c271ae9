// This folder is the only place that reads meaning out of a URL, a method or a name. It does so for hand-written
// `api.*` actions. A resource's own actions declare all of it, and never come here.
import type { Fields } from '../base/value'
import type { CommitCall } from '../commit/call'
import { isRead } from '../http/request'
import { lastSegmentOf } from '../http/url'
import type { LastSegment } from '../http/url'
import type { Declaration } from '../model/operation'

/** The end of a call's path. `fixed` means that the definition spells it out, so that it is rarely a row. */
export function lastSegmentIn({ template, context, definition }: CommitCall): LastSegment & { fixed: boolean } {
  const segment = lastSegmentOf(template, context.params)
  return { ...segment, fixed: typeof definition.request.url === 'string' && !segment.param }
}

/** `/tasks/7/log` is a part of `/tasks/7` and of `/tasks`. Its collection is what comes before the first param. */
export function placeOf(url: string, params: Fields): Omit<Declaration, 'kind'> {
  const segments = url.replace(/\/*(?:\?.*)?$/s, '').split('/')
  const within = segments.map((_, position) => segments.slice(0, position + 1).join('/'))
  const spelled = Object.values(params).map(param => encodeURIComponent(String(param)))
  const firstParam = segments.findIndex(segment => spelled.includes(segment))
  const subject = within.at(-1)!
  return { subject, within, collection: within[firstParam - 1] ?? subject }
}

function kindOf({ request: { method }, commits }: CommitCall): Declaration['kind'] {
  if (isRead(method)) return commits.some(({ model }) => model.kind === 'list') ? 'list' : 'get'
  if (method === 'DELETE') return 'remove'
  if (method !== 'POST') return 'update'
  return commits.some(({ mode }) => mode === 'add' || mode === 'set') ? 'create' : 'command'
}

export function guessOperation(call: CommitCall): Declaration {
  const { request, context: { params }, commits: [first] } = call
  const { value: name, param, fixed } = lastSegmentIn(call)
  // A URL like `/cart` names no row for good: it may answer with another later.
  const namesRow = !fixed || (!!first && first.model.identifier in params)
  return { kind: kindOf(call), ...placeOf(request.url, params), target: namesRow ? { name, param } : undefined }
}
