import { actionFactory } from '../action/definition'
import { modelFactory } from '../model/definition'
import { viewFactory } from '../view/factory'
import type { Definitions, StoreConfig } from './source'

/** Runs a store's sections. */
export function define(config: StoreConfig): Definitions {
  return {
    model: config.model(modelFactory),
    view: config.view?.(viewFactory) ?? {},
    action: config.action?.(actionFactory) ?? {},
  }
}
