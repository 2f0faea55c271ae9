import type { ApiDefinition } from '../action/call'
import type { ActionDefinition, ActionDefinitions } from '../action/definition'
import type { ActionApiMethod } from '../base/constants'
import { mapValues } from '../base/value'
import { collectionRead, collectionWrite, create, rowRead, rowWrite, withOutput } from './actions'
import type { Spec } from './actions'
import type { AnyActionOptions } from './options'
import { extendUrl } from './resource'
import type { Resource } from './resource'
import { nominalUrl, throughFunction } from './source'
import type { SourceFunction } from './source'

/** What a factory gives. An action's name is only known once the section has returned. */
type Blueprint = (name: string) => ApiDefinition

type Actions = Record<string, ActionDefinition | Blueprint>

export type ActionSection = (factory: never) => Actions

const BUILT_IN = ['list', 'get', 'create', 'update', 'delete']

function factoryOf(resource: Resource, url: string, define: (spec: Spec) => ApiDefinition) {
  function build(spec: Omit<Spec, 'resource' | 'options'>): ApiDefinition {
    const defineIt = spec.own.output ? withOutput : define
    return defineIt({ ...spec, resource, options: { ...resource.inherited, ...spec.own } })
  }

  const by = (method: ActionApiMethod) => (path = '', own: AnyActionOptions = {}): Blueprint => (name) => {
    if (!resource.hasUrl) throw new TypeError(`${resource.name}.${name}: there is no \`url\`. Use read() or write().`)
    if (typeof path !== 'string') {
      const advice = process.env.NODE_ENV !== 'production' ? ' For options with no path, pass \'\' first.' : ''
      throw new TypeError(`${resource.name}.${name}: the path is no string.${advice}`)
    }
    return build({ name, method, path, url: extendUrl(url, path), own })
  }

  /** A function has no method or path, so it stands for the built-in action of its name, or else for a further one. */
  const through = (methodOf: (name: string) => ActionApiMethod) =>
    (source: SourceFunction, own: AnyActionOptions = {}): Blueprint => (name) => {
      if (typeof source !== 'function') throw new TypeError(`${resource.name}.${name}: the source is no function.`)
      const path = BUILT_IN.includes(name) ? '' : name
      const spec = { name, method: methodOf(name), path, url: nominalUrl(resource.name, name, url), source, own }
      return throughFunction(build(spec), source, resource.shape)
    }

  const deleteOrPost = (name: string) => name === 'delete' ? 'DELETE' : 'POST'
  const read = through(() => 'GET')
  const write = through(name => name === 'update' ? resource.updateMethod : deleteOrPost(name))
  return { get: by('GET'), post: by('POST'), put: by('PUT'), patch: by('PATCH'), delete: by('DELETE'), read, write }
}

type Factory = ReturnType<typeof factoryOf>

/** The actions of a resource's `url`, and over them those of its `source`. */
function builtIns(resource: Resource, row: Factory, collection: Factory): Actions {
  const { name, hasUrl, single, source = {}, updateMethod } = resource
  const ofRow = { get: row.get(), update: updateMethod === 'PUT' ? row.put() : row.patch() }
  const all = single ? ofRow : { list: collection.get(), create: collection.post(), ...ofRow, delete: row.delete() }
  const given = Object.entries(source).filter(([, call]) => call !== undefined).map(([key, call]) => {
    if (!Object.hasOwn(all, key)) throw new TypeError(`${name}: a source has ${Object.keys(all)}, and no "${key}".`)
    const factory = key === 'list' || key === 'create' ? collection : row
    return [key, key === 'list' || key === 'get' ? factory.read(call) : factory.write(call)]
  })
  return { ...hasUrl && all, ...Object.fromEntries(given) }
}

/** The built-in actions, and over them those of the resource's own section. */
export function defineActions(resource: Resource, factory: object, section?: ActionSection): ActionDefinitions {
  const row = factoryOf(resource, resource.rowUrl, spec => spec.method === 'GET' ? rowRead(spec) : rowWrite(spec))
  const collection = factoryOf(resource, resource.url, (spec) => {
    if (spec.method === 'GET') return collectionRead(spec)
    return spec.name === 'create' ? create(spec, getRow?.('get')) : collectionWrite(spec)
  })
  const own = builtIns(resource, row, collection)
  const added = section?.({ ...factory, row, ...!resource.single && { collection } } as never)
  const getRow = [added?.get, own.get].find(action => typeof action === 'function')
  return mapValues({ ...own, ...added }, (action, name) => typeof action === 'function' ? action(name) : action)
}
