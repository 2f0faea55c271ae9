import type { ApiCall, ApiDefinition, CollectionDefinition } from '../action/call'
import { urlKey } from '../base/key'
import { getOwn } from '../base/value'
import type { Fields } from '../base/value'
import { guessCollection, optionIn } from '../guess/actions'
import type { HeadersInput } from '../http/headers'
import { namedKey } from '../model/edit'
import type { Model } from '../model/model'
import { unaskedOperation } from '../model/operation'
import type { Declaration, Operation } from '../model/operation'
import { hasOlderVersion } from '../model/order'
import type { Scope } from '../model/scope'
import type { Instance } from '../store/instance'
import { includePlainReads } from './plain-reads'
import { handIn, heldRow } from './pushes'
import type { Push } from './pushes'

type Description = Omit<CollectionDefinition, 'model'> & {
  read?: ApiDefinition
  detail?: Model
  placeOf?: (params: Fields) => Partial<Declaration> | undefined
}

const actionsOf = ({ runners }: Instance) =>
  Object.values(runners).map(runner => runner.definition).filter(one => one.type === 'api')

const declaredBy = (instance: Instance) => actionsOf(instance).find(({ collection }) => collection)?.collection

/** The model that pushes are for, unless they name one. */
export const mainModelOf = (instance: Instance): string => declaredBy(instance)?.model ?? 'list'

function describe(instance: Instance, model: Model): Description {
  const declared = declaredBy(instance)
  if (declared?.model !== model.name) return guessCollection(instance, actionsOf(instance), model)
  const current = instance.modelOf('current')
  const read = getOwn(instance.runners, model === current ? 'get' : 'list')?.definition
  const detail = current.table === model.table ? undefined : current
  return { ...declared, detail, read: read?.type === 'api' ? read : undefined }
}

export type Collection = ReturnType<typeof openCollection>

/** The rows of one model, as a source of pushes sees them: what they are, what is held, and the way in. */
export function openCollection(instance: Instance, model: Model, params: Fields) {
  const { app, revalidation } = instance
  const { table, identifier } = model
  const { read, detail, parents, prepend, unwrap, placeOf } = describe(instance, model)
  const models = detail ? [model, detail] : [model]
  const given = Object.entries(read?.request ?? {}).filter(([, value]) => value !== undefined)

  /** Has the server asked about everything. A deleted row may be back: the one with these fields, or else any. */
  function doubt(fields?: Fields): void {
    revalidation.doubt()
    const isMeant = (name: unknown) => !fields || Object.values(fields).some(value => urlKey(value) === urlKey(name))
    revalidation.askForGone(({ call }) => isMeant(call!.operation.target?.name))
  }

  return {
    app,
    params,
    identifier,
    unwrap,
    doubt,
    label: `${model.label} (live)`,
    isList: model.kind === 'list',
    version: table.options.version,
    /** The shape of a row, and then that of a resource's detail. */
    shapes: models.map(({ definition }) => definition.shape),
    /** The same object for all models that share their rows. */
    rows: table as object,
    /** The options of the model's read, over the module's. */
    settings: { ...app.options.action, ...Object.fromEntries(given) } as ApiCall['settings'],
    /** The headers of the model's read, as they are now. */
    headers: () => optionIn(instance, read?.request.headers) as HeadersInput | undefined,
    /** The URL of the model's read, if it has one, with its params unfilled. */
    url: () => optionIn(instance, read?.request.url) as string | undefined,
    hasBeenRead: () => model.askedAt > 0,
    /** Whether a query shows some of the rows, and so would ask the server about a doubt. */
    isQueried: () => app.revalidates && models.some(one => revalidation.isQueried(one.table)),
    /** The confirmed value of the row that some fields are about. */
    held: (fields: Fields, scope: Scope) => heldRow(model, fields, scope)?.confirmed,
    hasOlderVersion: (value?: Fields, other?: Fields) => hasOlderVersion(table, value, other),
    /** Without `moves`, filters, searches and pages are not fetched again. */
    handIn: (pushes: Push[], options: { moves: boolean }) => handIn({ instance, models, prepend }, pushes, options),

    /** What a pushed row means. Its parent is the given one, else the one that its fields name, else that on show. */
    operationOf(kind: 'update' | 'remove', fields: Fields, parent: Fields): Operation {
      // Where parents share their rows, the scope does not name them.
      const own = [...table.options.scope ?? [], ...parents]
        .map(name => [name, getOwn(fields, name)])
        .filter(([name, value]) => name !== identifier && value != null && typeof value !== 'object')
      const named = { ...Object.fromEntries(own), ...parent }
      const params = Object.keys(named).length ? named : model.list.operation?.params ?? named
      return unaskedOperation({ ...placeOf?.(params), kind, params, scope: model.scopeIn(name => getOwn(named, name)) })
    },

    /** Hears of each identifier that the server has ended, by a delete or a rename. Returns the way to stop. */
    onEnded: (hear: (fields: Fields, scope: Scope, by: 'push' | 'write') => void) => table.subscribe({ onFact(change) {
      const { origin, rows, scope } = change
      if (!origin || origin.kind === 'read') return
      const key = namedKey(change)
      const isRenamed = key !== undefined && key !== (table.keyOf(rows[0]) ?? key)
      if (isRenamed) hear({ [identifier]: key }, scope, origin.kind)
      for (const fields of change.kind === 'remove' ? rows : []) hear(fields, scope, origin.kind)
    } }),

    /** Pushes may have been missed. Scripted replies are not revalidated, but they can be invalidated, as by a tag. */
    invalidate(): void {
      includePlainReads(instance)
      doubt()
      if (!app.revalidates) app.cache.refetch(revalidation.results)
    },
  }
}
