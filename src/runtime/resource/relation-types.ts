import type { Fields } from '../base/value'
import type { Relation } from './options'

type Flat<TObject> = { [TKey in keyof TObject]: TObject[TKey] } & {}
type At<TObject, TKey> = TObject extends unknown ? TObject[TKey & keyof TObject] : never

/** The objects that a field holds, through any arrays. */
type RowsIn<TValue> = TValue extends readonly (infer TItem)[] ? RowsIn<TItem> : TValue extends Fields ? TValue : never

/** The paths of the fields that hold objects. A recursive shape has no last one, so past four steps any path counts. */
type Path<TRow, TSteps extends unknown[] = []> = TSteps['length'] extends 4 ? string : TRow extends unknown ? {
  [TKey in keyof TRow & string]: [RowsIn<TRow[TKey]>] extends [never]
    ? never
    : TKey | `${TKey}.${Path<RowsIn<TRow[TKey]>, [...TSteps, unknown]>}`
}[keyof TRow & string] : never

export interface RelationsOption<TRelations, TRow> {
  /**
   * The fields that hold other resources' rows, by their path through any arrays. Those rows stay alike everywhere, and
   * are sent as identifiers.
   *
   * @default none
   * @example
   * relations: { 'customer': relation(customers, { as: 'customerId' }), 'lines.product': relation(products) }
   */
  relations?: TRelations & NoInfer<
    Partial<Record<Path<TRow>, Relation>> & Record<Exclude<keyof TRelations, Path<TRow>>, never>
  >
}

/** The relations inside a field. */
type Below<TRelations, TField> = {
  [TPath in keyof TRelations as TPath extends `${TField & string}.${infer TRest}` ? TRest : never]: TRelations[TPath]
}

/** The name that a field is sent under. */
type SentName<TRelations, TField> = TField extends keyof TRelations
  ? TRelations[TField] extends { as: infer TAs extends string } ? TAs : TField
  : TField

type RowParams<TRelation> = TRelation extends Relation<{ action: { get: (call: infer TCall) => unknown } }>
  ? At<TCall, 'params'>
  : unknown

type RequiredIn<TParams, TName> = TName extends string ? TParams extends Record<TName, unknown> ? TName : never : never

/** The field that identifies a copy: `id`, unless the related store's `get` names its rows by another. */
type IdName<TCopy, TRelation, TNames = RequiredIn<RowParams<TRelation>, keyof TCopy>>
  = ('id' extends TNames ? 'id' : [TNames] extends [never] ? 'id' : TNames) & keyof TCopy

type IdOf<TCopy, TRelation> = [IdName<TCopy, TRelation>] extends [never]
  ? string | number
  : TCopy[IdName<TCopy, TRelation>]

type Identifiers<TValue, TRelation> = TValue extends readonly (infer TItem)[]
  ? Identifiers<TItem, TRelation>[]
  : TValue extends Fields ? IdOf<TValue, TRelation> : TValue

type RowsOrIdentifiers<TValue, TRelation> = TValue extends readonly (infer TItem)[]
  ? readonly RowsOrIdentifiers<TItem, TRelation>[]
  : TValue extends Fields
    ? IdOf<TValue, TRelation> | Flat<Partial<TValue> & Pick<TValue, IdName<TValue, TRelation>>>
    : TValue

/** A value as it is sent: with identifiers in the place of related rows, under their `as`. */
export type AsSent<TValue, TRelations> = [keyof TRelations] extends [never] ? TValue
  : TValue extends readonly (infer TItem)[] ? AsSent<TItem, TRelations>[]
    : TValue extends Fields
      ? {
          [TKey in keyof TValue as SentName<TRelations, TKey>]: TKey extends keyof TRelations
            ? Identifiers<TValue[TKey], TRelations[TKey]>
            : AsSent<TValue[TKey], Below<TRelations, TKey>>
        }
      : TValue

/** The relations with an `as` that a body has, under either name. */
type Renamed<TBody, TRelations> = {
  [TField in keyof TRelations]: SentName<TRelations, TField> extends TField
    ? never
    : [(TField | SentName<TRelations, TField>) & keyof TBody] extends [never] ? never : TField
}[keyof TRelations]

type GivenFields<TBody, TRelations, TRow, TRenamed extends keyof TRelations = Renamed<TBody, TRelations>> = Flat<{
  [TKey in keyof TBody as Exclude<TKey, TRenamed | SentName<TRelations, TRenamed>>]: TKey extends keyof TRelations
    ? RowsOrIdentifiers<At<TRow, TKey>, TRelations[TKey]>
    : AsGiven<TBody[TKey], Below<TRelations, TKey>, RowsIn<At<TRow, TKey>>>
} & {
  [TKey in TRenamed as TKey | SentName<TRelations, TKey>]?: RowsOrIdentifiers<At<TRow, TKey>, TRelations[TKey]>
}>

/** A body as a caller may give it: with a related row or its identifier, under the field's name or its `as`. */
export type AsGiven<TBody, TRelations, TRow> = [keyof TRelations] extends [never] ? TBody
  : TBody extends readonly (infer TItem)[] ? readonly AsGiven<TItem, TRelations, TRow>[]
    : TBody extends Fields ? GivenFields<TBody, TRelations, TRow> : TBody
