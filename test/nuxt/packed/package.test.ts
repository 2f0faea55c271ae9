import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import ts from 'typescript'
import { CHECKOUT, run } from '../../support/packed.ts'
import { built } from '../../support/visit.ts'

const tool = (name, ...args) => run(built(), join(CHECKOUT, 'node_modules/.bin', name), ...args)
const node = code => run(built('site'), process.execPath, '--input-type=module', '--eval', code)

function clientBundleOf(name) {
  const folder = built(name, '.output/public/_nuxt')
  return readdirSync(folder).filter(file => file.endsWith('.js')).map(file => readFileSync(join(folder, file), 'utf8')).join('\n')
}

describe('the tarball', () => {
  test('passes publint', async () => {
    expect(await tool('publint', 'run', 'package.tgz', '--strict')).toContain('All good')
  })

  test('passes Are the Types Wrong', async () => {
    expect(await tool('attw', 'package.tgz', '--profile', 'esm-only')).toContain('"nuxt-shapestore/runtime"')
  })

  test('works in plain Node', async () => {
    expect(await node(`
      import { createStore, shape } from 'nuxt-shapestore/runtime'
      import { createTestApp } from 'nuxt-shapestore/testing'

      const store = createStore({ name: 'notes', model: ({ many }) => ({ list: many(shape(f => ({ id: f.number() }))) }) })
      store.model.list.add({ id: 1 })
      const before = [...store.model.list]
      createTestApp()
      console.log(JSON.stringify([before, [...store.model.list]]))
    `)).toBe('[[{"id":1}],[]]\n')
  })

  test('exports what it has published', async () => {
    const folder = built('site/node_modules/nuxt-shapestore')
    const entries = Object.entries(JSON.parse(readFileSync(join(folder, 'package.json'))).exports).filter(([, { types }]) => types)
    const program = ts.createProgram(entries.map(([, { types }]) => join(folder, types)), { module: ts.ModuleKind.Preserve, noLib: true, types: [] })
    const checker = program.getTypeChecker()
    const lines = []
    for (const [entry, { types }] of entries) {
      const specifier = `nuxt-shapestore${entry.slice(1)}`
      const values = (await node(`console.log(Object.keys(await import('${specifier}')).join())`)).trim().split(',')
      const declared = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(join(folder, types)))).map(({ name }) => name)

      expect(declared).toEqual(expect.arrayContaining(values))
      lines.push(...declared.map(name => `${specifier} ${values.includes(name) ? 'value' : 'type'} ${name}\n`).sort())
    }
    // After a deliberate change: npx vitest run --project packed package --update
    await expect(lines.join('')).toMatchFileSnapshot('public-exports.txt')
  })
})

describe('the browser\'s bundle', () => {
  test.each(['site', 'layered'])('holds Zod in English alone (%s)', (name) => {
    const bundle = clientBundleOf(name)

    expect(bundle.includes('Invalid input')).toBe(true)
    expect(bundle.match(/Ungültige Eingabe|Entrée invalide|Entrada inválida/g)).toBeNull()
  })

  test('holds queries and resources only if the app imports them', () => {
    const found = name => ['refetchInterval', 'loadNext', 'updateMethod'].filter(word => clientBundleOf(name).includes(word))

    expect(found('site')).toHaveLength(3)
    expect(found('layered')).toEqual([])
  })

  test('holds nothing of the server\'s config', () => {
    expect(readFileSync(built('layered/nuxt.config.ts'), 'utf8')).toContain('built-in-secret')
    expect(clientBundleOf('layered').match(/built-in-secret|partner\.example|forwardTo/g)).toBeNull()
    expect(readFileSync(built('layered/.generated/index.html'), 'utf8')).not.toMatch(/built-in-secret|partner\.example/)
  })
})
