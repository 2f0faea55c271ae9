import type { ApiCall } from '../action/call'
import { warnOnce } from '../base/logger'
import { equal, isPlain, toArray } from '../base/value'
import type { Fields } from '../base/value'
import type { CommitHost, Plan, Planner } from '../commit/call'
import type { Change } from '../model/change'
import { toWire } from '../shape/convert'
import { hasKnownField } from '../shape/decode'
import { wireNameOf } from '../shape/wire-names'
import { onlyRow } from './envelopes'

// Everything here is called behind `import.meta.dev`.

/** The keys that the server has sent in a store's rows, those that the shape drops included. */
const columnsSeen = /* @__PURE__ */ new WeakMap<CommitHost, Set<string>>()

const listed = (names: string[]) => names.slice(0, 5).map(name => JSON.stringify(name.slice(0, 40))).join(', ')

function watchThinning({ call, commit: { model }, data }: Plan, change: Change): void {
  const { host } = call as ApiCall
  const current = host.modelOf('current')
  if (current.table !== model.table) return
  const opened = [current.list, ...current.results].filter(list => list.operation).flatMap(list => list.rows())
  for (const { confirmed = {}, scope } of opened) {
    const position = change.rows.findIndex(row => model.table.keyOf(row) === model.table.keyOf(confirmed))
    const wire = toArray(data)[position]
    if (!isPlain(wire) || scope !== change.scope) continue
    const lost = Object.keys(confirmed)
      .filter(name => !Object.hasOwn(wire, wireNameOf(model.definition.shape, name)))
      .filter(name => !equal(confirmed[name], change.rows[position]![name]))
    if (!lost.length) continue
    const message = `${call.label}: the reply lacks ${listed(lost)}, which \`get\` had filled, so that is lost. `
      + 'Give the resource a `detail` shape with the fields that lists do not have.'
    warnOnce(`thinned ${host.storeName}`, message, host.app.logger)
  }
}

export function watchReads(planner: Planner): Planner {
  return (plan) => {
    const { call: { host }, commit, data } = plan
    const change = planner(plan)
    const columns = columnsSeen.get(host) ?? new Set()
    columnsSeen.set(host, columns)
    for (const row of toArray(data).filter(isPlain)) Object.keys(row).forEach(key => columns.add(key))
    if (change && commit.model.kind === 'list') watchThinning(plan, change)
    return change
  }
}

export function watchEnvelope({ call, commit: { model }, data }: Plan): void {
  const { shape } = model.definition
  const hasIdentifier = (value: unknown) => isPlain(value) && Object.hasOwn(value, wireNameOf(shape, model.identifier))
  if (model.kind !== 'list' || !isPlain(data) || hasIdentifier(data)) return
  const holdsRow = (key: string) => !hasKnownField(shape, { [key]: data[key] })
    && toArray(onlyRow(data[key])).some(row => hasIdentifier(row))
  const key = Object.keys(data).find(holdsRow)
  if (key === undefined) return
  const message = `${call.label}: the reply was ignored, because it is an envelope. `
    + `The row is under ${listed([key])}: name that key in \`unwrap\`.`
  warnOnce(`envelope ${call.label}`, message, call.host.app.logger)
}

/** With an `input`, the body has what its author has chosen. */
export function watchPut({ host, label, definition, commits, context: { body, params } }: ApiCall): void {
  if (definition.input || !isPlain(body)) return
  const shapes = commits.map(({ model }) => model.definition.shape)
  const named = { ...params, [commits[0]!.model.identifier]: undefined }
  const given = shapes.flatMap(shape =>
    [...Object.keys(toWire(shape)(body) as Fields), ...Object.keys(named).map(name => wireNameOf(shape, name))])
  const missing = [...columnsSeen.get(host) ?? []].filter(column => !given.includes(column))
  if (!missing.length) return
  const message = `${label}: the PUT leaves out ${listed(missing)}, which the server had sent, and may clear that. `
    + 'Add it to the shape and the body, or use PATCH. If it is read-only, say what is sent with `input`.'
  warnOnce(`put ${label}`, message, host.app.logger)
}
