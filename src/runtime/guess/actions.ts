import { unref } from 'vue'
import type { Fields } from '../base/value'
import type { DefinedCommit } from '../commit/call'
import { buildUrl, paramsOf } from '../http/url'
import type { Model } from '../model/model'
import { placeOf } from './operation'

/** What guessing needs of an action. Its `url` and `method` may be refs, or functions of the views. */
export interface Spelled {
  request: { url: unknown, method: unknown, endpoint?: string }
  commits: readonly DefinedCommit[]
}

/** What guessing needs of a store. */
export interface Speller {
  view: Fields
  modelOf: (name: string) => Model
  app: { options: { action?: { endpoint?: string } } }
}

export const optionIn = ({ view }: Speller, option: unknown): unknown =>
  typeof option === 'function' ? option(view) : unref(option)

export const methodOf = (store: Speller, { request }: Spelled): string =>
  String(optionIn(store, request.method)).toUpperCase()

/** Where an action is. A param that is not given, such as the row's own, stands for itself. */
function placeOfAction(store: Speller, { request }: Spelled, params: Fields = {}) {
  const template = String(optionIn(store, request.url))
  const all = { ...Object.fromEntries(paramsOf(template).map(name => [name, name])), ...params }
  return placeOf(buildUrl(request.endpoint ?? store.app.options.action?.endpoint, template, all), all)
}

/** What a store's actions suggest about the rows of one model. */
export function guessCollection<TAction extends Spelled>(store: Speller, actions: TAction[], model: Model) {
  const commitOf = ({ commits }: Spelled) => commits.find(commit => store.modelOf(commit.model).table === model.table)
  const own = actions.filter(commitOf)
  const isGet = (action: Spelled) => methodOf(store, action) === 'GET'
  const reads = own.filter(action => isGet(action) && commitOf(action)!.model === model.name)
  const create = own.find(action => !isGet(action) && commitOf(action)!.mode === 'add')
  const isAboveAll = (read: Spelled) =>
    reads.every(other => placeOfAction(store, other).within.includes(placeOfAction(store, read).subject))
  // Its URL leads through that of the whole collection.
  const home = create ?? own.find(action => !reads.includes(action)) ?? reads.find(isAboveAll)
  return {
    read: reads[0] ?? home,
    parents: home ? paramsOf(String(optionIn(store, home.request.url)).split('?')[0]!) : [],
    prepend: create && commitOf(create)!.options?.prepend,
    placeOf: (params: Fields) => home && { ...placeOfAction(store, home, params), subject: '' },
  }
}
