import { onScopeDispose } from 'vue'
import type { ApiCall, References } from '../action/call'
import type { Fields } from '../base/value'
import type { Written } from '../cache/written'
import { originOf } from '../composables/locate'
import type { Relation } from '../resource/options'
import { checkStored } from '../shape/decode'
import { isTemporaryAt } from '../shape/fitting'
import { fieldsOf, hasField, perSchema } from '../shape/inspect'
import type { ObjectSchema } from '../shape/inspect'
import type { App } from '../store/app'
import { instances } from '../store/instance'
import type { Instance } from '../store/instance'
import { Embedding } from './embedding'
import type { Link } from './embedding'
import { knownRowsOf } from './known'
import { commonFields, copyShapeAt, fieldsFor } from './link'
import { sentShape, withIdentifiers, withRows } from './references'
import type { Reference } from './references'
import { modelsOf } from './revise'

const embeddingsOf = /* @__PURE__ */ new WeakMap<object, Embedding[]>()

/** Ties one model to the store that a relation names, if the model's shape has rows at that path. */
function linkOf({ app, name }: Instance, shape: ObjectSchema, key: string, { store }: Relation): Link[] {
  const path = key.split('.')
  const copyShape = copyShapeAt(shape, path)
  if (!copyShape) return []
  const instance = (app as App).instanceOf(originOf(typeof store === 'function' ? store() : store).source).value
  if (!instance.models.list || !instance.models.current) {
    throw new TypeError(`${name}: the relation "${key}" needs a store made by createResource(), without \`single\`.`)
  }
  const related = knownRowsOf(instance)
  const { identifier } = related.list
  if (!hasField(copyShape, identifier)) {
    throw new TypeError(`${name}: the rows in "${key}" lack "${identifier}", the identifier of ${instance.name}.`)
  }
  const names = related.parts.flatMap(({ model, names }) =>
    commonFields(copyShape, model.definition.shape).filter(field => names.includes(field)))
  return [{ path, copyShape, names, related }]
}

function connect(instance: Instance, relations: [string, Relation][]): Embedding[] {
  const embeddings = modelsOf(instance).map((model) => {
    const links = relations.flatMap(([key, relation]) => linkOf(instance, model.definition.shape, key, relation))
    return new Embedding(instance, model, links)
  })
  const { revalidation, app: { dependents } } = instance
  for (const related of new Set(embeddings.flatMap(({ links }) => links.map(link => link.related)))) {
    const staleAfter = (written: Written) => {
      const results = revalidation.results.filter(({ call }) => call!.host === instance)
      return embeddings.flatMap(embedding => embedding.staleAfter(related, written, results))
    }
    const dependent = { storeName: related.instance.storeName, revalidation, staleAfter }
    dependents.add(dependent)
    // A local instance ends before the app's store does.
    instance.scope.run(() => onScopeDispose(() => {
      dependents.delete(dependent)
      embeddings.forEach(embedding => related.embedders.delete(embedding))
    }))
  }
  embeddings.forEach((embedding, index) => {
    embedding.twin = embeddings[1 - index]
    embedding.start()
  })
  return embeddings
}

/** A row that a body gives, or names, as a copy. What is known of it beats what the caller had. */
function copyFor(embedding: Embedding, link: Link, given: Fields, call: ApiCall): Fields | undefined {
  const { copyShape, names, related } = link
  const known = embedding.knownOf(link, given, call.context.params, call.operation.scope)
  if (!known) return undefined
  // A row that is still being created is only known by its pending write.
  const fields = Object.keys(known.fields).length ? known.fields : related.pendingOf(known) ?? {}
  const own = fieldsFor(copyShape, Object.keys(fieldsOf(copyShape)), given)
  const copy = { ...own, ...fieldsFor(copyShape, names, fields) }
  const checked = checkStored(copyShape, copy, 'whole')
  return checked.success || checked.error.issues.every(({ path }) => isTemporaryAt(copy, path)) ? copy : undefined
}

const install: Relation['install'] = ({ name, shape, detail }, given) => {
  // A path that leads through another relation's rows comes after that one.
  const relations = Object.entries(given).sort(([left], [right]) => left.split('.').length - right.split('.').length)
  for (const [key] of relations) {
    if ([shape, detail].some(owner => copyShapeAt(owner, key.split('.')))) continue
    throw new TypeError(`${name}: the relation "${key}" names no field that holds rows.`)
  }
  /** The related stores may not be defined yet, so these are known once the first app has the store. */
  const references = new Map<string, Reference>()
  const sent = new WeakMap<object, unknown>()

  function extension(store: object): Fields {
    const instance = instances.get(store)!
    instance.onReady.push(() => {
      const embeddings = connect(instance, relations)
      embeddingsOf.set(instance, embeddings)
      for (const { path, related } of embeddings.flatMap(({ links }) => links)) {
        const [key, field] = [path.join('.'), path.at(-1)!]
        const { as = field } = given[key]!
        references.set(key, { ownerPath: path.slice(0, -1), field, as, identifier: related.list.identifier })
      }
    })
    return {}
  }

  const api: References = {
    shapeOf: perSchema((rows: ObjectSchema) => [...references.values()].reduce(sentShape, rows)),
    toSent(value) {
      const convert = () => [...references.values()].reduce(withIdentifiers, value)
      if (!Object.isFrozen(value) || Object(value) !== value) return convert()
      // A row keeps its identity while it is unchanged, and so does what is made of it.
      if (!sent.has(value as object)) sent.set(value as object, convert())
      return sent.get(value as object) as typeof value
    },
    toShown(body, call) {
      const embeddings = embeddingsOf.get(call.host)!
      const links = embeddings.flatMap(embedding => embedding.links.map(link => ({ embedding, link })))
      return [...references].reduce((shown, [key, reference]) => withRows(shown, reference, (row) => {
        // A detail's copy may have more fields than the list's, and is tried first.
        const copies = links.filter(({ link }) => link.path.join('.') === key)
          .map(({ embedding, link }) => copyFor(embedding, link, row, call))
        return copies.findLast(Boolean)
      }), body)
    },
  }
  return { references: api, extension }
}

export interface RelationOptions<TAs extends string | undefined = string | undefined> {
  /**
   * The name under which a body sends the identifier, and a form holds it.
   *
   * @default the field's own
   * @example
   * relation(customers, { as: 'customerId' })
   */
  as?: TAs
}

/**
 * Says that a field of a resource holds rows of another. They then stay alike everywhere, and are sent as identifiers.
 * Give a function where two stores embed each other, or one itself.
 *
 * @example
 * createResource({ name: 'orders', url, shape, relations: { 'lines.product': relation(products) } })
 */
export function relation<
  TStore extends { model: { list: object, current: object } }, const TAs extends string | undefined = undefined,
>(store: TStore, options?: RelationOptions<TAs>): Relation<TStore, TAs>
// The function's result is left untyped, or the store's type would depend on itself.
export function relation<const TAs extends string | undefined = undefined>(
  store: () => void, options?: RelationOptions<TAs>,
): Relation<object, TAs>
export function relation(store: object, { as }: RelationOptions = {}): Relation {
  return { store, as, install }
}
