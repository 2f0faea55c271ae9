import type { ComputedRef } from 'vue'
import type { Runner } from '../action/runner'
import type { Change } from '../model/change'
import type { Instance } from '../store/instance'
import type { LazyViewState } from '../view/lazy'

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
  return [...results.byKey].map(([key, result]) => {
    const outcome = result.current()
    const values = outcome?.steps.length ? outcome.steps.map(step => step?.value) : [outcome?.data]
    return {
      // A cache key starts with the method and the URL.
      key: `${name} ${key.replace(/^\["(\w+)","([^"]*)".*/s, '$1 $2')}`,
      value: {
        users: result.users.size,
        ageSeconds: Math.round(result.age() / 1000),
        invalidated: result.stale,
        result: values.length > 1 ? values : values[0],
      },
    }
  })
}

function describeAction({ state: { status, error } }: Runner): string {
  return error.value ? `${status.value}: ${error.value.message}` : status.value
}

function describePending({ model, mode, value }: Change, index: number): Field {
  return { key: `${index + 1}. ${model}:${mode}`, value }
}

const pendingOf = ({ models }: Instance) => Object.values(models).flatMap(model => [...model.pendingChanges])

/** What a store holds, by section. Looking changes nothing. */
export function describeStore(instance: Instance): Record<string, Field[]> {
  return {
    'Models': fields(instance.models, model => model.value.value),
    'Views': fields(instance.view, describeView),
    'Actions': fields(instance.runners, describeAction),
    'Cached queries': Object.values(instance.runners).flatMap(describeQueries),
    'Pending writes': pendingOf(instance).map(describePending),
  }
}

/** What stands out about a store, for the list of them. */
export function tagsOf(instance: Instance): { label: string, textColor: number, backgroundColor: number }[] {
  const statuses = Object.values(instance.runners).map(({ state }) => state.status.value)
  const countOf = (wanted: string) => statuses.filter(status => status === wanted).length
  const tags = [
    { name: 'loading', count: countOf('pending'), backgroundColor: 0x1D4ED8 },
    { name: 'failed', count: countOf('error'), backgroundColor: 0xB91C1C },
    { name: 'pending', count: pendingOf(instance).length, backgroundColor: 0xB45309 },
  ]
  return tags
    .filter(({ count }) => count)
    .map(({ name, count, backgroundColor }) => ({ label: `${count} ${name}`, textColor: 0xFFFFFF, backgroundColor }))
}
