import type { ApiCall } from '../action/call'
import { urlKey } from '../base/key'
import type { Fields } from '../base/value'
import type { Model } from '../model/model'
import { disagree } from '../model/operation'
import type { Row } from '../model/row'
import { hasField } from '../shape/inspect'

/** The row that a read of one row names, as a list of its store has it. Reactive. */
export function listedRow({ operation, commits, definition, host }: ApiCall, models: Model[]): Fields | undefined {
  const { kind, target, params, scope } = operation
  const shape = commits[0]?.model.definition.shape
  if (kind !== 'get' || !target) return undefined
  const { name, param = '' } = target
  const { [param]: _, ...parents } = params
  // A resource's list has a shape of its own if there is a detail.
  const isListOfSuchRows = (model: Model) => model.kind === 'list' && model.definition.shape === shape
  const declared = definition.collection && host.modelOf(definition.collection.model)
  const lists = declared ? [declared].filter(({ kind }) => kind === 'list') : models.filter(isListOfSuchRows)

  return lists.flatMap((model) => {
    const isListed = (row: Row) => [model.list, ...model.results]
      .some(list => list.shows(row) && !disagree(list.operation?.params ?? {}, parents))
    const field = hasField(model.definition.shape, param) ? param : model.identifier
    model.table.track()
    return model.table.findBy(field, urlKey(name), scope).filter(isListed)
  })[0]?.shown
}
