import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { expect, it } from 'vitest'

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url))

/** Each resource has field names of its own, so that the checker cannot reuse another's types. */
const sourceOf = (n: number) => `
import { createResource, useStoreQuery } from '../../src/runtime'
import { z } from 'zod'

const store = createResource({
  name: 'rows${n}',
  shape: z.object({ id: z.number(), title${n}: z.string() }),
  input: { query: z.object({ search${n}: z.string().optional() }) },
  source: {
    list: ({ query }) => query.search${n}?.length,
    get: ({ params }) => params.id.toFixed(),
    update: ({ body }) => body.title${n}?.length,
  },
  action: ({ row, collection }) => ({
    clear: row.write(({ params }) => params.id, { optimistic: () => ({ title${n}: '' }) }),
    count: collection.read(() => 1, { output: z.number() }),
  }),
})

export const title = useStoreQuery(store, 'list', () => ({ query: { search${n}: '' } })).data.value?.list[0]?.title${n}
// @ts-expect-error the types have not decayed to any
store.action.delete
`

it('the checker has no more work with a later resource than with an earlier one', () => {
  const files = new Map(Array.from({ length: 30 }, (_, n) => [here(`generated-${n}.ts`), sourceOf(n)]))
  const { ScriptTarget: { ES2023 }, ModuleKind: { Preserve } } = ts
  const options = { strict: true, skipLibCheck: true, types: [], target: ES2023, module: Preserve }
  const host = ts.createCompilerHost(options)
  host.readFile = path => files.get(path) ?? ts.sys.readFile(path)
  const program = ts.createProgram([...files.keys()], options, host)

  const costs = [...files.keys()].map((path) => {
    const before = program.getInstantiationCount()
    const errors = program.getSemanticDiagnostics(program.getSourceFile(path))
    expect(errors.map(({ messageText }) => messageText)).toEqual([])
    return program.getInstantiationCount() - before
  })
  expect(costs[1]).toBeGreaterThan(0)
  expect(costs.at(-1)).toBeLessThanOrEqual(costs[1]!)
})
