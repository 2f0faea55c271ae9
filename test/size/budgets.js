const CORE = 'createStore, shape, useStoreAction, useStoreView'
const WITH_RESOURCES = `${CORE}, createResource, useStoreQuery`
const OTHERS = `
  AbortError, ActionApiError, ActionApiMethod, ActionCommitError, ActionConcurrent, ActionConcurrentError,
  ActionHandlerError, ActionStatus, ActionType, ActionValidationError, configureStores, invalidateTags, isError,
  ModelManyKind, ModelManyMode, ModelOneMode, ModelSilent, ModelType, nextLink, persist, provideStore, resetStores,
  toError, useIsolatedActionError, useIsolatedActionStatus, useStoreCompose, useStoreInfiniteQuery, useStoreModel,
  ViewClone`

/**
 * In kB (1,000 bytes), minified and gzipped: what `imports` add to those in `beside`. `npm test` fails above a ceiling,
 * and `npm run bench` reports each, against its target if it has one.
 */
export const BUDGETS = {
  'stores and actions': { imports: CORE, ceiling: 54 },
  'everything but forms and live updates': { imports: `${WITH_RESOURCES}, ${OTHERS}`, ceiling: 82.5 },
  '`useStoreForm`': { imports: 'useStoreForm', beside: WITH_RESOURCES, ceiling: 20 },
  '`useStoreLive`': { imports: 'useStoreLive', beside: WITH_RESOURCES, ceiling: 4.5 },
  '`eventStream`': { imports: 'eventStream', beside: `${WITH_RESOURCES}, useStoreLive`, target: 4, ceiling: 4.8 },
  'the six presets': { imports: 'django, fastapi, feathers, jsonApi, laravel, rails', beside: WITH_RESOURCES, target: 2, ceiling: 2.2 },
}
