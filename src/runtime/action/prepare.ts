import { ActionHandlerError, errorClasses, isError, messageOf } from '../base/errors'
import type { ApiDefinition, CalledAction, CallSite } from './call'
import type { HandlerDefinition } from './definition'
import { swapIds } from './load'
import type { ActionCallOptions } from './options'
import type { PreparedCall } from './queues'
import { prepareRead } from './read'
import type { PreparedRequest } from './read'
import { findRecord, recorder, replayApiCall, replayed } from './replay'
import { inputOf, resolveCall } from './resolve'
import { Write } from './write'

export type AnyCallOptions = ActionCallOptions & { payload?: unknown }

export function prepareApiCall(
  action: CalledAction, definition: ApiDefinition, options: ActionCallOptions, site: CallSite,
): PreparedCall {
  const call = resolveCall(action.host, action.label, definition, options)
  const { label, read, settings, context } = call
  call.isPlain = read && (site.isPlain ?? !site.query)
  const input = () => inputOf(call, site.query?.result.isPaged)
  const replay = replayApiCall(action, call, site, input)
  if (replay) return replay

  const record = recorder(action, input)
  swapIds(call)
  const ownQueue = settings.concurrentKey ? undefined : definition.queue?.(call)
  const queue = site.query ? action.name : ownQueue ?? action.queueOf(settings.concurrentKey?.(call.context))
  const request: PreparedRequest = read ? prepareRead(action, call, site) : new Write(call)
  const strategy = site.query ? undefined : options.concurrent ?? settings.concurrent
  return {
    ...request,
    label,
    read,
    queue,
    input: context,
    strategy: strategy ?? request.strategy,
    end(ending) {
      request.end!(ending)
      record?.(ending, request.outcome)
    },
  }
}

/** The store's own errors pass through a handler as they are. */
export function handlerError(label: string, cause: unknown): unknown {
  if (isError(cause, ...Object.values(errorClasses))) return cause
  return new ActionHandlerError(`${label}: the handler threw: ${messageOf(cause)}`, { cause })
}

export function prepareHandlerCall(
  action: CalledAction, definition: HandlerDefinition, call: AnyCallOptions, site: CallSite,
): PreparedCall {
  const { host, label } = action
  const { app, view } = host
  const { handler, options } = definition
  const { payload = options.payload } = call
  const input = () => [label, payload]

  // A handler's writes are not recorded, so its record is only of use where the page's state has them.
  const found = findRecord(action, input, site.stage)
  if (found?.committed) {
    return replayed(action, false, () => {
      if (found.error) throw found.error
      return found.outcome.data
    })
  }
  const record = recorder(action, input)

  return {
    label,
    input: payload,
    queue: action.queueOf(options.concurrentKey?.({ payload })),
    strategy: call.concurrent ?? options.concurrent ?? app.options.action?.concurrent ?? 'block',
    async perform(signal) {
      try {
        const model = host.guardedModel(() => signal.aborted)
        const value = await app.run(() => handler({ model, view, payload, signal }))
        return () => value
      }
      catch (cause) {
        throw handlerError(label, cause)
      }
    },
    end: ending => record?.(ending, () => ({ steps: [], data: ending.value })),
  }
}
