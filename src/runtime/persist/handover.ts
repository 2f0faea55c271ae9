import { equal, getOwn } from '../base/value'
import type { Fields } from '../base/value'
import type { Model } from '../model/model'
import type { Instance } from '../store/instance'
import type { Models } from './contents'
import { observeEdits, replacement } from './edits'
import type { Edit } from './edits'

/** Each model that the server wrote to, and whether it replaced the value. */
type Written = [name: string, replaced: boolean][]

const keyOf = ({ name }: Instance) => `persist ${name}`

/** On the server: tells the browser what became of the models. Values cannot: an empty reply looks like a default. */
export function recordWrites(instance: Instance, kept: Models): void {
  const written = new Map<string, boolean>()
  observeEdits(instance.models, kept, ({ name, mode }) => {
    written.set(name, written.get(name) || mode === 'set' || mode === 'reset')
  })
  const read = () => ({ age: 0, outcome: { steps: [], data: [...written] } })
  instance.app.page.record?.(keyOf(instance), instance.name, read)
}

/** What a value has beyond the model's default. */
function addition({ name, kind }: Model, value: unknown, initial: unknown): Edit {
  if (kind === 'list') {
    const isInitial = (row: Fields) => (initial as Fields[]).some(other => equal(row, other))
    return { name, mode: 'add', rows: (value as Fields[]).filter(row => !isInitial(row)) }
  }
  const changed = Object.entries(value as Fields).filter(([key, item]) => !equal(item, getOwn(initial as Fields, key)))
  return { name, mode: 'patch', rows: [Object.fromEntries(changed)] }
}

/** In the browser: what the server did, as edits of the stored values. It replaced a model, or added to it. */
export function serverEdits(instance: Instance, initial: Fields): Edit[] {
  const record = instance.app.page.find?.(() => keyOf(instance), 'hydrating')
  const written = record && !record.error ? record.outcome.data as Written : []
  return written.map(([name, replaced]) => {
    const model = instance.modelOf(name)
    const value = model.confirmedValue()
    const edit = replaced ? replacement(model, value) : addition(model, value, initial[name])
    return { ...edit, quiet: true }
  })
}
