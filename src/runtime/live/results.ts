import type { Fields } from '../base/value'
import type { Result } from '../cache/result'
import type { Change } from '../model/change'
import { belongs, contradicts } from '../model/membership'
import type { Model } from '../model/model'
import type { Row } from '../model/row'
import type { RowList } from '../model/row-list'
import { hasField } from '../shape/inspect'
import type { Collection } from './collection'
import type { Sighting } from './memory'

/** The app's results that hold a model's rows, in any instance of its store. */
export function resultsOf({ instance, models }: Collection): Result[] {
  const isSame = (other: Model) => models.some(({ table, name }) => other.table === table || other.name === name)
  return [...instance.app.cache.results].filter(({ call }) =>
    call?.host.storeName === instance.storeName && call.commits.some(commit => isSame(commit.model)))
}

/** Whether the server may have left out rows that fit the request. */
const isCut = ({ isPaged, call }: Result): boolean => isPaged || !!call!.definition.meta || !!call!.revalidate

/** A pushed row may be an old one from another page, so it only joins a list that is sure to have it. */
export function admits({ instance, model }: Collection, list: RowList, change: Change): boolean {
  const answer = list === model.list ? model.source ?? list : list
  const { address } = answer
  const [row] = change.rows
  const result = [...instance.app.cache.results].find(({ lists }) => lists.includes(answer))
  // With no result, nothing would ask the server again.
  if (!address || (!result && !Object.keys(address.query).length)) return !address || !contradicts(model, address, row!)
  return !(result && isCut(result)) && !!belongs(model, address, row!, change)
}

const listIn = ({ lists }: Result, { table }: Model) => lists.find(list => list?.table === table)

/** Whether a row's own fields decide if a result has it, so that a row which it lacks has no effect on it. */
export function isFilter(result: Result, model: Model): boolean {
  const query = listIn(result, model)?.address?.query
  return !!query && !isCut(result) && Object.keys(query).every(name => hasField(model.definition.shape, name))
}

/** A read can bring a change before its push does. Tells whether another result may be from before that change. */
export function mayHaveMissed(result: Result, model: Model, row: Row, sighting: Sighting): boolean {
  const list = listIn(result, model)
  const isSinceThen = result.sent === sighting.sent || result.sent > sighting.landed
  if (isSinceThen || !sighting.landed) return false
  if (!list) return sighting.isChange || !result.lists.length
  if (list.has(row)) return sighting.isChange
  return !(isFilter(result, model) && contradicts(model, list.address!, row.confirmed as Fields))
}
