import type { ApiDefinition } from '../action/call'
import type { ActionDefinition, ActionDefinitions } from '../action/definition'
import type { ActionApiMethod } from '../base/constants'
import { mapValues } from '../base/value'
import { collectionRead, collectionWrite, create, rowRead, rowWrite } from './actions'
import type { Spec } from './actions'
import type { AnyActionOptions } from './options'
import { extendUrl } from './resource'
import type { Resource } from './resource'

/** What a factory gives. An action's name is only known once the section has returned. */
type Blueprint = (name: string) => ApiDefinition

export type ActionSection = (factory: never) => Record<string, ActionDefinition | Blueprint>

function factoryOf(resource: Resource, url: string, define: (spec: Spec) => ApiDefinition) {
  const by = (method: ActionApiMethod) => (path = '', own: AnyActionOptions = {}): Blueprint => (name) => {
    if (typeof path !== 'string') {
      const advice = process.env.NODE_ENV !== 'production' ? ' For options with no path, pass \'\' first.' : ''
      throw new TypeError(`${resource.name}.${name}: the path is no string.${advice}`)
    }
    const options = { ...resource.inherited, ...own }
    return define({ resource, name, method, path, url: extendUrl(url, path), own, options })
  }
  return { get: by('GET'), post: by('POST'), put: by('PUT'), patch: by('PATCH'), delete: by('DELETE') }
}

/** The built-in actions, and over them those of the resource's own section. */
export function defineActions(resource: Resource, factory: object, section?: ActionSection): ActionDefinitions {
  const row = factoryOf(resource, resource.rowUrl, spec => spec.method === 'GET' ? rowRead(spec) : rowWrite(spec))
  const collection = factoryOf(resource, resource.url, (spec) => {
    if (spec.method === 'GET') return collectionRead(spec)
    return spec.name === 'create' ? create(spec, getRow('get')) : collectionWrite(spec)
  })
  const added = section?.({ ...factory, row, collection } as never)
  const getRow = typeof added?.get === 'function' ? added.get : row.get()
  const actions: ReturnType<ActionSection> = {
    list: collection.get(),
    get: getRow,
    create: collection.post(),
    update: resource.updateMethod === 'PUT' ? row.put() : row.patch(),
    delete: row.delete(),
    ...added,
  }
  return mapValues(actions, (action, name) => typeof action === 'function' ? action(name) : action)
}
