import { EVENTS } from '@harlem/core'
import type { EventPayload } from '@harlem/core'
import { getCurrentScope, onScopeDispose } from 'vue'
import { mapValues, toArray } from '../base/value'
import type { ModelDefinitions, ModeOf } from '../model/definition'
import type { Instance } from './instance'

/** What a trigger hears. For an action's error, `result` is the error. */
export interface TriggerEvent<TName extends string = string> {
  name: TName
  payload: unknown
  result?: unknown
}

/** Listens for exactly these names. What the handler throws is logged. In a component, it ends with the component. */
export type Trigger<TName extends string> = <TGiven extends TName>(
  names: TGiven | readonly TGiven[], handler: (event: TriggerEvent<TGiven>) => unknown,
) => { dispose: () => void }

type MutationMode<TModel extends ModelDefinitions[string]>
  = ModeOf<TModel> | 'rollback' | (TModel['kind'] extends 'list' ? 'move' : never)

type MutationName<TModels extends ModelDefinitions> = {
  [TName in keyof TModels & string]: `${TName}:${MutationMode<TModels[TName]>}`
}[keyof TModels & string]

export interface StoreTriggers<TModels extends ModelDefinitions, TActions> {
  readonly onBeforeMutation: Trigger<MutationName<TModels>>
  readonly onAfterMutation: Trigger<MutationName<TModels>>
  readonly onMutationSuccess: Trigger<MutationName<TModels>>
  readonly onMutationError: Trigger<MutationName<TModels>>
  readonly onBeforeAction: Trigger<keyof TActions & string>
  readonly onAfterAction: Trigger<keyof TActions & string>
  readonly onActionSuccess: Trigger<keyof TActions & string>
  readonly onActionError: Trigger<keyof TActions & string>
}

export function createTriggers(locate: () => Instance): Record<string, Trigger<string>> {
  const { mutation, action } = EVENTS
  const events = {
    onBeforeMutation: mutation.before,
    onAfterMutation: mutation.after,
    onMutationSuccess: mutation.success,
    onMutationError: mutation.error,
    onBeforeAction: action.before,
    onAfterAction: action.after,
    onActionSuccess: action.success,
    onActionError: action.error,
  }
  return mapValues(events, (event): Trigger<string> => (names, handler) => {
    const { app, name } = locate()
    // Not Harlem's own triggers, which match names as unanchored patterns.
    const { dispose } = app.harlem.on(event, (payload?: EventPayload<Parameters<typeof handler>[0]>) => {
      const isWanted = payload?.store === name && toArray(names).includes(payload.data.name)
      if (isWanted) app.logger.guard(`${name}: a trigger`, () => app.run(() => handler(payload.data)))
    })
    // A server ends a component's scope before the rest of the page has rendered, and the app goes with its request.
    if (getCurrentScope() && !app.server) onScopeDispose(dispose)
    return { dispose }
  })
}
