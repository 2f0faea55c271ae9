type ValueOf<TConstants> = TConstants[keyof TConstants]

/** The mutations of a `one()` model. */
export const ModelOneMode = { SET: 'set', RESET: 'reset', PATCH: 'patch' } as const
export type ModelOneMode = ValueOf<typeof ModelOneMode>

/** The mutations that a commit can apply to a `many()` model. */
export const ModelManyMode = { SET: 'set', RESET: 'reset', PATCH: 'patch', REMOVE: 'remove', ADD: 'add' } as const
export type ModelManyMode = ValueOf<typeof ModelManyMode>

/** How a `many()` model holds its rows: as an array, or as arrays under string keys. */
export const ModelManyKind = { LIST: 'list', RECORD: 'record' } as const
export type ModelManyKind = ValueOf<typeof ModelManyKind>

/** The factory that made a model. */
export const ModelType = { ONE: 'one', MANY: 'many' } as const
export type ModelType = ValueOf<typeof ModelType>

/** The hook that a mutation skips. */
export const ModelSilent = { PRE: 'pre', POST: 'post' } as const
export type ModelSilent = ValueOf<typeof ModelSilent>

/** How much of a model's value a view's resolver may change. */
export const ViewClone = { SHALLOW: 'shallow', DEEP: 'deep' } as const
export type ViewClone = ValueOf<typeof ViewClone>

/** The factory that made an action. */
export const ActionType = { API: 'api', HANDLER: 'handler' } as const
export type ActionType = ValueOf<typeof ActionType>

/** Where an action stands. */
export const ActionStatus = { IDLE: 'idle', PENDING: 'pending', SUCCESS: 'success', ERROR: 'error' } as const
export type ActionStatus = ValueOf<typeof ActionStatus>

/** What happens to a call that is made while another runs. */
export const ActionConcurrent = {
  BLOCK: 'block', SKIP: 'skip', CANCEL: 'cancel', ALLOW: 'allow', QUEUE: 'queue',
} as const
export type ActionConcurrent = ValueOf<typeof ActionConcurrent>

/** The HTTP methods of an API action. */
export const ActionApiMethod = {
  GET: 'GET', HEAD: 'HEAD', POST: 'POST', PUT: 'PUT', PATCH: 'PATCH', DELETE: 'DELETE',
} as const
export type ActionApiMethod = ValueOf<typeof ActionApiMethod>
