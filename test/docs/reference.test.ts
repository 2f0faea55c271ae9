import { join } from 'node:path'
import * as runtime from 'nuxt-shapestore/runtime'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { pages, root } from './pages'

const reference = [...pages].filter(([path]) => path.startsWith('docs/reference/')).map(([, text]) => text).join('\n')
const named = new Set(reference.match(/`[^`\n]+`/g).flatMap(code => code.match(/\w+/g) ?? []))
const missing = names => names.filter(name => !named.has(name))

/** The interfaces that hold options. Those that they extend are listed too. */
const OPTIONS = [
  'RequestDefaults', 'ActionDefaults', 'CommonOptions', 'ActionRequest', 'BaseCallOptions', 'ActionCallOptions',
  'RequestConfig', 'ActionCommit', 'WireOptions', 'QueryFormat', 'ReplyLimits', 'CookieOptions', 'ShapeOptions',
  'ModelOptions', 'ListOptions', 'MutationOptions', 'SelectOptions', 'BaseOptions', 'EnvelopeOptions', 'PagingOptions',
  'UseStoreQueryOptions', 'RefetchOptions', 'UseStoreActionOptions', 'UseStoreFormOptions', 'UseStoreLiveOptions',
  'EventStreamOptions', 'PersistOptions', 'TestAppOptions',
]

const interfaces = ts.sys.readDirectory(join(root, 'src/runtime'), ['.ts'])
  .flatMap(path => ts.createSourceFile(path, ts.sys.readFile(path), ts.ScriptTarget.Latest).statements)
  .filter(ts.isInterfaceDeclaration)

it('the reference names every exported function, class and constant', () => {
  expect(missing(Object.keys(runtime))).toEqual([])
})

it.each(OPTIONS)('the reference names every option of %s', (name) => {
  const options = interfaces.filter(node => node.name.text === name).flatMap(({ members }) => members)
  expect(options).not.toHaveLength(0)
  expect(missing(options.map(option => option.name.text))).toEqual([])
})
