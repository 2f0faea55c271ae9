import { ActionHandlerError, errorClasses, isError, messageOf } from '../base/errors'
import type { HandlerDefinition } from './definition'
import type { Job } from './lanes'
import { findRecord, recorder, replayJob } from './replay'
import type { AnyCallOptions, Runner } from './runner'
import type { Via } from './via'

/** The store's own errors pass through a handler as they are. */
export function handlerError(label: string, cause: unknown): unknown {
  return isError(cause, ...Object.values(errorClasses)) ? cause : new ActionHandlerError(`${label}: the handler threw: ${messageOf(cause)}`, { cause })
}

export function createHandlerJob(runner: Runner, { handler, options }: HandlerDefinition, call: AnyCallOptions, via: Via): Job {
  const { host, label } = runner
  const { app } = host
  const { payload = options.payload } = call

  // A handler's writes are not recorded, so its record is only of use where the page's state has them.
  const record = findRecord(runner, [label, payload], via.stage)
  if (record?.committed) {
    return replayJob(runner, false, () => {
      if (record.error) throw record.error
      return record.outcome.data
    })
  }
  const save = recorder(runner, [label, payload])

  return {
    label,
    lane: runner.laneOf(options.concurrentKey?.({ payload })),
    strategy: call.concurrent ?? options.concurrent ?? app.options.action?.concurrent ?? 'block',
    async perform(signal) {
      try {
        const result = await app.run(() => handler({ model: host.guardedModel(() => signal.aborted), view: host.view, payload, signal }))
        return () => result
      }
      catch (cause) {
        throw handlerError(label, cause)
      }
    },
    end: ending => save?.(ending, () => ({ steps: [], data: ending.value })),
  }
}
