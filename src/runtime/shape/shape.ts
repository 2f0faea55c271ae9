import {
  any, array, base64, base64url, bigint, boolean, coerce, cuid, cuid2, date, discriminatedUnion, email, emoji,
  enum as enumeration, hex, int, ipv4, ipv6, iso, jwt, lazy, literal, mac, map, nanoid, never, nullable, number, object,
  optional, record, set, string, tuple, ulid, union, unknown, url, uuid,
} from 'zod'
import type { ZodObject } from 'zod'
import { clone } from 'zod/v4/core'
import type { $ZodLooseShape, $ZodObjectConfig, $ZodShape, $ZodType, $strip, output, util } from 'zod/v4/core'
import { copy, isPlain, patched } from '../base/value'
import type { DeepPartial, Fields } from '../base/value'
import { fieldsOf } from './inspect'
import { zeroOf } from './zero'

// Named one by one: the `z` namespace as a value would ship every locale.
const factory = {
  string, number, boolean, bigint, date, object, array, tuple, record, map, set, enum: enumeration, union,
  discriminatedUnion, literal, email, url, uuid, cuid, cuid2, ulid, nanoid, jwt, emoji, ipv4, ipv6, mac, base64,
  base64url, hex, int, iso, coerce, lazy, any, unknown, never, nullable, optional,
}

/** The Zod constructors that `shape(f => …)` offers. */
export type ShapeFactory = Pick<typeof import('zod'), keyof typeof factory>

/** A Zod object schema that can also build its zero value. */
export type Shape<TFields extends $ZodShape = $ZodShape, TConfig extends $ZodObjectConfig = $strip> = ZodObject<TFields, TConfig> & {
  /**
   * Builds a fresh, writable zero value. Overrides merge into nested objects and replace arrays.
   *
   * @example
   * const draft = reactive(bookShape.defaults({ title: 'Untitled' }))
   */
  defaults: (overrides?: DeepPartial<output<ZodObject<TFields, TConfig>>>) => output<ZodObject<TFields, TConfig>>
}

/** The type of a row of this shape. */
export type ShapeInfer<TShape extends $ZodType> = output<TShape>

type FieldsInput<TFields> = TFields | ((factory: ShapeFactory) => TFields)
type Mask<TFields> = { [TKey in keyof TFields]?: true }

interface ShapeBuilder {
  <TFields extends $ZodShape, TConfig extends $ZodObjectConfig>(schema: ZodObject<TFields, TConfig>): Shape<TFields, TConfig>
  // The fields are as loosely typed as in `z.object`: checking them would make a recursive shape circular.
  <TFields extends $ZodLooseShape>(fields: (factory: ShapeFactory) => TFields): Shape<TFields>
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- so would inferring them through a union
  <TFields extends $ZodLooseShape>(fields: TFields): Shape<TFields>
  /** A shape with further or replaced fields. Refinements of the whole object still apply. */
  extend: <TFields extends $ZodShape, TConfig extends $ZodObjectConfig, TMore extends $ZodShape>(
    base: ZodObject<TFields, TConfig>, fields: FieldsInput<TMore>,
  ) => Shape<util.Extend<TFields, TMore>, TConfig>
  /** A shape with only the masked fields, and without refinements of the whole object. */
  pick: <TFields extends $ZodShape, TConfig extends $ZodObjectConfig, TMask extends Mask<TFields>>(
    base: ZodObject<TFields, TConfig>, mask: TMask & Record<Exclude<keyof TMask, keyof TFields>, never>,
  ) => Shape<util.Flatten<Pick<TFields, keyof TMask & keyof TFields>>, TConfig>
  /** A shape without the masked fields, and without refinements of the whole object. */
  omit: <TFields extends $ZodShape, TConfig extends $ZodObjectConfig, TMask extends Mask<TFields>>(
    base: ZodObject<TFields, TConfig>, mask: TMask & Record<Exclude<keyof TMask, keyof TFields>, never>,
  ) => Shape<util.Flatten<Omit<TFields, keyof TMask>>, TConfig>
}

const resolve = (fields: FieldsInput<$ZodShape>) => typeof fields === 'function' ? fields(factory) : fields

function withDefaults(schema: ZodObject): Shape {
  return Object.assign(schema, { defaults: (overrides: Fields = {}) => copy(patched(zeroOf(schema) as Fields, overrides, true)) })
}

function create(input: ZodObject | FieldsInput<$ZodShape>): Shape {
  const given = typeof input === 'function' ? input(factory) : input
  const schema = isPlain(given) ? object(given) : given as ZodObject
  if (schema?._zod?.def.type !== 'object') throw new TypeError('shape() takes fields, a function that returns fields, or a Zod 4 object schema.')
  return withDefaults(clone(schema))
}

// Zod's own `pick`, `omit` and `extend` throw on a refined object.
function derive(base: ZodObject, fields: $ZodShape, checks?: ZodObject['def']['checks']): Shape {
  return withDefaults(clone(base, { ...base.def, shape: fields, checks }))
}

const masked = (keep: boolean) => (base: ZodObject, mask: Fields) =>
  derive(base, Object.fromEntries(Object.entries(fieldsOf(base)).filter(([name]) => (mask[name] === true) === keep)))

/**
 * Describes a resource. Takes fields, a function of Zod's constructors, or a Zod object.
 *
 * @example
 * const bookShape = shape(f => ({ id: f.number().meta({ identifier: true }), title: f.string() }))
 */
export const shape = /* @__PURE__ */ Object.assign(
  create,
  {
    // A getter among the fields is copied unread, since it may refer to the shape that is being made.
    extend: (base: ZodObject, fields: FieldsInput<$ZodShape>) =>
      derive(base, Object.defineProperties({ ...fieldsOf(base) }, Object.getOwnPropertyDescriptors(resolve(fields))), base.def.checks),
    pick: /* @__PURE__ */ masked(true),
    omit: /* @__PURE__ */ masked(false),
  },
) as ShapeBuilder
