// The core as a form sees it.
export { holdRow } from './held-row'
export type { Place, RowState } from './place'
export { writeActionOf } from './write-action'
export type { RowWriteAction, WriteAction, WriteOptions } from './write-action'
