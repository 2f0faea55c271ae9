import type { ComputedRef } from 'vue'
import type { Runner } from '../action/runner'
import type { LazyViewState } from '../view/lazy'
import type { Instance } from '../store/instance'

interface Field {
  key: string
  value: unknown
}

const fields = <TMember>(members: Record<string, TMember>, describe: (member: TMember) => unknown): Field[] =>
  Object.entries(members).map(([key, member]) => ({ key, value: describe(member) }))

/**
 * A read would run the resolver, use up an error that the app should get, or start a lazy view. So this takes the
 * value that Vue has cached, to which there is no public way.
 */
function describeView(view: ComputedRef & Partial<LazyViewState>): unknown {
  const cached: unknown = Reflect.get(view, '_value')
  if (cached === undefined && !Reflect.get(view, 'deps')) return '(not read yet)'
  return view.evaluating ? { value: view.value, evaluating: view.evaluating.value, error: view.error?.value } : cached
}

function describeQueries({ name, results }: Runner): Field[] {
  return [...results.byKey].map(([key, entry]) => {
    const outcome = entry.current()
    const result = outcome?.steps.length ? outcome.steps.map(step => step?.value) : [outcome?.data]
    return {
      // A cache key starts with the method and the URL.
      key: `${name} ${key.replace(/^\["(\w+)","([^"]*)".*/s, '$1 $2')}`,
      value: { users: entry.users.size, ageSeconds: Math.round(entry.age() / 1000), invalidated: entry.stale, result: result.length > 1 ? result : result[0] },
    }
  })
}

const pendingOf = ({ models }: Instance) => Object.values(models).flatMap(model => [...model.pendingChanges])

/** What a store holds, by section. Looking changes nothing. */
export function describeStore(instance: Instance): Record<string, Field[]> {
  return {
    'Models': fields(instance.models, model => model.value.value),
    'Views': fields(instance.view, describeView),
    'Actions': fields(instance.runners, ({ state: { status, error } }) => error.value ? `${status.value}: ${error.value.message}` : status.value),
    'Cached queries': Object.values(instance.runners).flatMap(describeQueries),
    'Pending writes': pendingOf(instance).map(({ model, mode, value }, index) => ({ key: `${index + 1}. ${model}:${mode}`, value })),
  }
}

/** What stands out about a store, for the list of them. */
export function tagsOf(instance: Instance): { label: string, textColor: number, backgroundColor: number }[] {
  const withStatus = (status: string) => Object.values(instance.runners).filter(({ state }) => state.status.value === status).length
  const counts = [['loading', withStatus('pending'), 0x1D4ED8], ['failed', withStatus('error'), 0xB91C1C], ['pending', pendingOf(instance).length, 0xB45309]] as const
  return counts.flatMap(([label, count, backgroundColor]) => count ? { label: `${count} ${label}`, textColor: 0xFFFFFF, backgroundColor } : [])
}
