import { getOwn } from '../base/value'
import { aliasesOf, fieldsOf, perSchema } from './inspect'
import type { ObjectSchema } from './inspect'

export const wireNameOf = (shape: ObjectSchema, name: string): string => getOwn(aliasesOf(shape), name) ?? name

export const columnsOf = /* @__PURE__ */ perSchema((shape: ObjectSchema) =>
  Object.keys(fieldsOf(shape)).map(name => wireNameOf(shape, name)))
