import { mkdirSync, writeFileSync } from 'node:fs'
import ts from 'typescript'
import { here } from '../prepare.js'
import { takeTurns } from '../race.js'
import { number } from '../report.js'

const COUNTS = [10, 25, 50]

/** Each store has field names of its own, so that the checker cannot reuse another's types. */
const storeSource = n => `
import { createStore, shape, useStoreAction, useStoreView } from 'nuxt-shapestore/runtime'

const row = shape(f => ({
  id: f.number().meta({ identifier: true }), title${n}: f.string(), status: f.enum(['open', 'closed${n}']),
  votes: f.number(), ownerId: f.number(), tags${n}: f.array(f.string()),
}))

export const store = createStore({
  name: 'store${n}',
  model: ({ one, many }) => ({ current: one(row), list: many(row) }),
  view: ({ from, lookup, select }) => ({ current: from('current'), byId: lookup('list'), top: select('list', { orderBy: 'votes' }) }),
  action: ({ api, handler }) => ({
    list: api.get({ url: '/rows${n}' }, { model: 'list', mode: 'set' }),
    more: api.get({ url: '/rows${n}/after/:cursor' }, { model: 'list', mode: 'add' }),
    get: api.get({ url: '/rows${n}/:id' }, { model: 'current', mode: 'set' }),
    reload: api.get({ url: view => '/rows${n}/' + view.current.value.id }, { model: 'current', mode: 'set' }),
    create: api.post({ url: '/rows${n}' }, { model: 'list', mode: 'add' }),
    replace: api.put({ url: '/rows${n}/:id' }, { model: 'current', mode: 'set' }),
    update: api.patch({ url: '/rows${n}/:id' }, { model: 'list', mode: 'patch' }, { model: 'current', mode: 'patch' }),
    remove: api.delete({ url: '/owners/:ownerId/rows${n}/:id' }, { model: 'list', mode: 'remove' }),
    clear: handler(({ model }) => model.list.reset()),
    rename: handler<string, void>(({ model, payload }) => model.current.patch({ title${n}: payload })),
  }),
})

export async function use(): Promise<(string | undefined)[]> {
  const { list } = await store.action.list()
  const { current } = await store.action.update({ params: { id: 1 }, body: { votes: 1 } })
  await useStoreAction(store, 'remove').execute({ params: { ownerId: 1, id: 1 } })
  await store.action.rename({ payload: 'New' })
  // @ts-expect-error -- the types have not decayed to any
  await store.action.get({ params: {} })
  return [list[0]?.title${n}, current.title${n}, useStoreView(store, 'top').data.value[0]?.title${n}]
}
`

const OPTIONS = {
  strict: true,
  skipLibCheck: true,
  types: [],
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.Preserve,
  paths: { 'nuxt-shapestore/runtime': [here('../../src/runtime/index.ts')] },
}

export async function types(report) {
  mkdirSync(here('.output/stores'), { recursive: true })
  const files = Array.from({ length: COUNTS.at(-1) }, (_, n) => here(`.output/stores/${n}.ts`))
  files.forEach((file, n) => writeFileSync(file, storeSource(n)))

  // Files are parsed once. Each sample has a new checker, and times the checking of the stores alone.
  const host = ts.createCompilerHost(OPTIONS)
  const parsed = ts.createProgram(files, OPTIONS, host)
  host.getSourceFile = file => parsed.getSourceFile(file)
  function check(count) {
    const roots = files.slice(0, count)
    const program = ts.createProgram(roots, OPTIONS, host)
    program.getTypeChecker()
    const start = performance.now()
    const errors = roots.flatMap(file => program.getSemanticDiagnostics(program.getSourceFile(file)))
    if (errors.length) throw new Error(`The generated stores do not compile:\n${ts.formatDiagnostics(errors.slice(0, 3), host)}`)
    return performance.now() - start
  }

  check(COUNTS[0])
  const times = await takeTurns(COUNTS, 3, check)
  const perStore = step => (times[step + 1] - times[step]) / (COUNTS[step + 1] - COUNTS[step])
  const growth = perStore(1) / perStore(0)
  report.target(
    'Type check of 10, 25 and 50 stores of 10 actions',
    'no error; a store past the 25th costs at most 1.5× an earlier one',
    `${number(growth)}× (${times.map(number).join(', ')} ms)`,
    growth <= 1.5,
  )
}
