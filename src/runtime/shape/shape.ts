import {
  any, array, base64, base64url, bigint, boolean, coerce, cuid, cuid2, date, discriminatedUnion, email, emoji,
  enum as enumeration, hex, int, ipv4, ipv6, iso, jwt, lazy, literal, mac, map, nanoid, never, nullable, number, object,
  optional, record, set, string, tuple, ulid, union, unknown, url, uuid,
} from 'zod'
import type { ZodObject, ZodType } from 'zod'
import { clone } from 'zod/v4/core'
import type { $ZodLooseShape, $ZodObjectConfig, $ZodShape, $ZodType, $strip, input, output, util } from 'zod/v4/core'
import { copy, isPlain, patched } from '../base/value'
import type { DeepPartial, Fields } from '../base/value'
import { withConvention } from './conventions'
import { lineageOf, marksOf } from './definition'
import type { AliasConvention } from './definition'
import { derive } from './derive'
import type { Derivation } from './derive'
import { isObjectSchema } from './inspect'
import type { ObjectSchema } from './inspect'
import { zeroOf } from './zero'

// Named one by one: the `z` namespace as a value would ship every locale.
const factory = {
  string, number, boolean, bigint, date, object, array, tuple, record, map, set, enum: enumeration, union,
  discriminatedUnion, literal, email, url, uuid, cuid, cuid2, ulid, nanoid, jwt, emoji, ipv4, ipv6, mac, base64,
  base64url, hex, int, iso, coerce, lazy, any, unknown, never, nullable, optional,
}

/** The Zod constructors that `shape(f => …)` offers. */
export type ShapeFactory = Pick<typeof import('zod'), keyof typeof factory>

export interface ShapeOptions {
  /**
   * Gives every field, at any depth, this spelling of its name on the wire, unless it has an `alias` of its own.
   * The keys of records are data, and stay as they are.
   *
   * @default the fields' own names
   * @example
   * shape(f => ({ id: f.number(), dueOn: f.iso.date() }), { aliases: 'snake_case' })
   */
  aliases?: AliasConvention
}

interface Defaults<TRow> {
  /**
   * Builds a fresh, writable zero value. Overrides merge into nested objects and replace arrays.
   *
   * @example
   * const draft = reactive(bookShape.defaults({ title: 'Untitled' }))
   */
  defaults: (overrides?: DeepPartial<TRow>) => TRow
}

/** A Zod object schema that can also build its zero value. */
export type Shape<TFields extends $ZodShape = $ZodShape, TConfig extends $ZodObjectConfig = $strip>
  = ZodObject<TFields, TConfig> & { defaults: Defaults<output<ZodObject<TFields, TConfig>>>['defaults'] }

/** The type of a row of this shape. */
export type ShapeInfer<TShape extends $ZodType> = output<TShape>

type FieldsInput<TFields> = TFields | ((factory: ShapeFactory) => TFields)
type Mask<TKey extends PropertyKey> = { [TName in TKey]?: true }
type Exact<TMask, TKey> = TMask & Record<Exclude<keyof TMask, TKey>, never>

// These three apply to each member of a union.
type KeyOf<TRow> = TRow extends unknown ? keyof TRow : never
type Only<TRow, TKey> = { [TName in keyof TRow as TName extends TKey ? TName : never]: TRow[TName] }
type Without<TRow, TKey> = { [TName in keyof TRow as TName extends TKey ? never : TName]: TRow[TName] }

/** What is derived from a union or an intersection. */
type Derived<TRow, TInput> = ZodType<TRow, TInput> & { defaults: Defaults<TRow>['defaults'] }

/** Keeps an object with a wrong mask from falling through to the overloads for unions. */
type Composed<TSchema> = TSchema & { shape?: never }

interface ShapeBuilder {
  <TFields extends $ZodShape, TConfig extends $ZodObjectConfig>(
    schema: ZodObject<TFields, TConfig>, options?: ShapeOptions,
  ): Shape<TFields, TConfig>
  // The fields are as loosely typed as in `z.object`: checking them would make a recursive shape circular.
  <TFields extends $ZodLooseShape>(fields: (factory: ShapeFactory) => TFields, options?: ShapeOptions): Shape<TFields>
  <TSchema extends ObjectSchema>(
    schema: TSchema, options?: ShapeOptions,
  ): TSchema & { defaults: Defaults<output<TSchema>>['defaults'] }
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- so would inferring them through a union
  <TFields extends $ZodLooseShape>(fields: TFields, options?: ShapeOptions): Shape<TFields>
  /** A shape with further or replaced fields. Refinements of the whole object still apply. */
  extend: {
    <TFields extends $ZodShape, TConfig extends $ZodObjectConfig, TMore extends $ZodShape>(
      base: ZodObject<TFields, TConfig>, fields: FieldsInput<TMore>,
    ): Shape<util.Extend<TFields, TMore>, TConfig>
    <TSchema extends ObjectSchema, TMore extends $ZodShape>(
      base: Composed<TSchema>, fields: FieldsInput<TMore>,
    ): Derived<
      Without<output<TSchema>, keyof TMore> & output<ZodObject<TMore>>,
      Without<input<TSchema>, keyof TMore> & input<ZodObject<TMore>>
    >
  }
  /** A shape with only the masked fields, and without refinements of the whole object. */
  pick: {
    <TFields extends $ZodShape, TConfig extends $ZodObjectConfig, TMask extends Mask<keyof TFields>>(
      base: ZodObject<TFields, TConfig>, mask: Exact<TMask, keyof TFields>,
    ): Shape<util.Flatten<Pick<TFields, keyof TMask & keyof TFields>>, TConfig>
    <TSchema extends ObjectSchema, const TMask extends Mask<KeyOf<output<TSchema>>>>(
      base: Composed<TSchema>, mask: Exact<TMask, KeyOf<output<TSchema>>>,
    ): Derived<Only<output<TSchema>, keyof TMask>, Only<input<TSchema>, keyof TMask>>
  }
  /** A shape without the masked fields, and without refinements of the whole object. */
  omit: {
    <TFields extends $ZodShape, TConfig extends $ZodObjectConfig, TMask extends Mask<keyof TFields>>(
      base: ZodObject<TFields, TConfig>, mask: Exact<TMask, keyof TFields>,
    ): Shape<util.Flatten<Omit<TFields, keyof TMask>>, TConfig>
    <TSchema extends ObjectSchema, const TMask extends Mask<KeyOf<output<TSchema>>>>(
      base: Composed<TSchema>, mask: Exact<TMask, KeyOf<output<TSchema>>>,
    ): Derived<Without<output<TSchema>, keyof TMask>, Without<input<TSchema>, keyof TMask>>
  }
}

const resolve = <TGiven>(given: FieldsInput<TGiven>) =>
  typeof given === 'function' ? (given as (factory: ShapeFactory) => TGiven)(factory) : given

/** Notes where a new schema comes from, so that `sharedFields` can tell which fields have been replaced since. */
function descending(schema: $ZodType, ancestors: $ZodType[]): $ZodType {
  marksOf(schema).lineage = () => [schema, ...ancestors]
  return schema
}

/** `schema` is a copy that nothing else refers to. */
function finish(schema: $ZodType, convention?: AliasConvention): $ZodType {
  const named = convention ? withConvention(schema, convention) : schema
  const defaults = (overrides: Fields = {}) => copy(patched(zeroOf(named, false, overrides) as Fields, overrides, true))
  return Object.assign(named, { defaults })
}

function create(source: FieldsInput<$ZodShape | $ZodType>, { aliases }: ShapeOptions = {}): $ZodType {
  const given = resolve(source)
  const schema = isPlain(given) ? descending(object(given), []) : given
  if (!isObjectSchema(schema, { lazy: 'trust' })) {
    throw new TypeError('shape() takes fields, a function that returns fields, or a Zod 4 object schema.')
  }
  if (aliases && aliases !== 'snake_case' && aliases !== 'kebab-case') {
    throw new TypeError(`shape(): \`aliases\` is 'snake_case' or 'kebab-case', not ${JSON.stringify(aliases)}.`)
  }
  return finish(clone(schema), aliases ?? marksOf(schema).aliases)
}

function derived(base: $ZodType, derivation: Derivation): $ZodType {
  if (!isObjectSchema(base, { lazy: 'trust' })) throw new TypeError('A shape is derived from a Zod 4 object schema.')
  return finish(descending(derive(base, derivation), lineageOf(base)), marksOf(base).aliases)
}

/**
 * Describes a resource. Takes fields, a function of Zod's constructors, a Zod object, or unions and intersections
 * of objects.
 *
 * @example
 * const bookShape = shape(f => ({ id: f.number().meta({ identifier: true }), title: f.string() }))
 */
export const shape = /* @__PURE__ */ Object.assign(create, {
  extend: (base: $ZodType, fields: FieldsInput<$ZodShape>) =>
    derived(base, { keeps: () => true, added: resolve(fields) }),
  pick: (base: $ZodType, mask: Fields) => derived(base, { keeps: name => mask[name] === true }),
  omit: (base: $ZodType, mask: Fields) => derived(base, { keeps: name => mask[name] !== true }),
}) as ShapeBuilder
