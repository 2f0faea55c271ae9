import type { Change } from '../model/change'
import type { Model } from '../model/model'
import type { Operation } from '../model/operation'

/** One model that a write was meant for, and what became of it, if that is known. */
export interface WrittenModel {
  model: Model
  change?: Change
  /** Whether `change` is all that has happened on the server. */
  isExact?: boolean
}

/** What has been written on the server: by this app, by another tab, or as a push tells. */
export interface Written {
  operation: Operation
  models: WrittenModel[]
  /** Whether it may have moved a row into, out of or within a list. */
  moves: boolean
}
