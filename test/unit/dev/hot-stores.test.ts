import { parseAst } from 'vite'
import { expect, it } from 'vitest'
import { hotStores } from '../../../src/dev/hot-stores'

const transform = (code, id = '/app/stores/a.ts', options?) => hotStores('/runtime').transform.call({ parse: parseAst }, code, id, options)?.code
const accepted = code => JSON.parse(/acceptExports\((\[.*?\])/.exec(transform(code))?.[1] ?? '[]')

it.each([
  ['export const a = createStore({}), b = 1, c = createResource({})', ['a', 'c']],
  ['const a = createStore({}); const b = 1; export { a as store, b }', ['store']],
  ['export default createStore({})', ['default']],
  ['const a = createPagedStore("a"); export default a', ['default']],
  ['export const a = createStore(await load())', ['a']],
  ['export const { view } = createStore({})', []],
  ['export const make = () => createStore({})', []],
  ['const a = createStore({}); export { a } from "./other"', []],
])('accepts only the stores of %s', (code, names) => {
  expect(accepted(code)).toEqual(names)
})

it('leaves each line where it was, and gives valid code after a closing comment', () => {
  const code = transform('import x from "x"\nexport const a = createStore({})\n// end')
  expect(code.split('\n').slice(1, 3)).toEqual(['export const a = createStore({})', '// end'])
  expect(parseAst(code).body).toHaveLength(6)
})

it('marks a module unless it awaits outside a function', () => {
  expect(transform('export const a = createStore({ f: async () => await 1 })')).toContain('.enter(')
  expect(transform('await 1; export const a = createStore({})')).not.toContain('.enter(')
})

it('leaves alone the server, packages, its own runtime and modules with no store', () => {
  const code = 'export const a = createStore({})'
  const results = [transform(code, '/app/a.ts', { ssr: true }), transform(code, '/node_modules/a/a.js'), transform(code, '/runtime/a.ts'), transform('export const a = 1')]
  expect(results).toEqual([undefined, undefined, undefined, undefined])
})
