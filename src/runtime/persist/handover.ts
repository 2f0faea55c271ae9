import type { Fields } from '../base/value'
import type { Edit } from '../port/edits'
import type { Ledger } from '../port/ledger'

/** Each model that the server wrote to, and whether it replaced the value. */
type Written = [name: string, replaced: boolean][]

const keyOf = ({ instance }: Ledger) => `persist ${instance.name}`

/** On the server: tells the browser what became of the models. Values cannot: an empty reply looks like a default. */
export function recordWrites(ledger: Ledger): void {
  const { app, name: store } = ledger.instance
  const written = new Map<string, boolean>()
  ledger.subscribe(({ name, mode }) => {
    written.set(name, written.get(name) || mode === 'set' || mode === 'reset')
  })
  app.page.record?.(keyOf(ledger), store, () => ({ age: 0, outcome: { steps: [], data: [...written] } }))
}

/** In the browser: what the server did, as edits of the stored values. It replaced a model, or added to it. */
export function serverEdits(ledger: Ledger, initial: Fields): Edit[] {
  const record = ledger.instance.app.page.find?.(() => keyOf(ledger), 'hydrating')
  const written = record && !record.error ? record.outcome.data as Written : []
  const edits = written.map(([name, replaced]) => ledger.editFor(name, replaced ? undefined : initial[name]))
  return edits.map(edit => ({ ...edit, quiet: true }))
}
