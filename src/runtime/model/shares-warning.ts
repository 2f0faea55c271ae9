import { warnOnce } from '../base/logger'
import type { Logger } from '../base/logger'
import { fieldsOf, hasField } from '../shape/inspect'
import type { Model } from './model'

/** For development: a reply replaces a shared row whole, so a field that only one shape has would come and go. */
export function warnOfOtherShape(model: Model, shared: Model, logger: Logger): void {
  const [own, other] = [model.definition.shape, shared.definition.shape]
  const odd = Object.keys({ ...fieldsOf(own), ...fieldsOf(other) })
    .find(name => hasField(own, name) !== hasField(other, name))
  if (odd === undefined) return
  const message = `${model.label} shares the rows of "${shared.name}", but only one of their shapes has "${odd}", so `
    + 'a reply to the other wipes it. Give both one shape, drop `shares`, or use a resource with a `detail`.'
  warnOnce(model.definition, message, logger)
}
