import type { ViteConfig } from '@nuxt/schema'

type Plugin = Extract<NonNullable<ViteConfig['plugins']>[number], { name: string }>

/** As much of an ESTree node as is needed here. */
interface Node {
  type: string
  name?: string
  id?: Node
  init?: Node | null
  callee?: Node
  declaration?: Node | null
  declarations?: Node[]
  specifiers?: { local: Node, exported: Node }[]
  source?: unknown
}

/** `createStore`, `createResource`, and an app's own factories, such as `createPagedStore`. */
const FACTORY = /\bcreate\w*(?:Store|Resource)\b/
const SCRIPT = /\.[cm]?[jt]sx?$/
const RE_EXPORT = /\bexport\s*(?:\*|\{[^}]*\}\s*from\b)/

const makesStore = (node?: Node | null) => node?.type === 'CallExpression' && FACTORY.test(node.callee!.name ?? '')

/** Whether there is an `await` outside every function. */
function awaits(node: unknown): boolean {
  if (typeof node !== 'object' || !node || (node as Partial<Node>).type?.includes('Function')) return false
  return (node as Node).type === 'AwaitExpression' || Object.values(node).some(awaits)
}

/** The names under which a module exports what a factory returned. */
function storeExports(body: Node[]): string[] {
  const declaredBy = (node?: Node | null) => node?.declarations?.flatMap(({ id, init }) => makesStore(init) ? id!.name ?? [] : []) ?? []
  const locals: unknown[] = body.flatMap(node => declaredBy(node.declaration ?? node))
  return body.flatMap(({ type, declaration, specifiers = [], source }) => {
    if (type === 'ExportDefaultDeclaration') return makesStore(declaration) || locals.includes(declaration!.name) ? 'default' : []
    if (type !== 'ExportNamedDeclaration' || source) return []
    return [...declaredBy(declaration), ...specifiers.flatMap(({ local, exported }) => locals.includes(local.name) ? exported.name ?? [] : [])]
  })
}

/**
 * Makes a module accept its own updates, for the stores that it exports and for nothing else. An importer of any
 * other export is updated as usual, so it cannot go stale.
 */
export function hotStores(runtime: string): Plugin {
  const barrels = new Set<string>()

  return {
    name: 'shapestore:hot-stores',
    enforce: 'post',
    config: () => ({ experimental: { hmrPartialAccept: true } }),

    transform(code, id, options) {
      const [file = id] = id.split('?')
      if (options?.ssr || file.includes('/node_modules/') || file.startsWith(runtime)) return
      if (RE_EXPORT.test(code)) barrels.add(id)
      if (!SCRIPT.test(file) || !FACTORY.test(code)) return

      const body = this.parse(code).body as Node[]
      const names = JSON.stringify(storeExports(body))
      // Other modules run while one awaits, and what they make is not its own.
      const [enter, leave] = awaits(body) ? ['', ''] : [`const __shapestoreRun = __shapestoreHot.enter(${JSON.stringify(id)});`, ';__shapestoreRun.leave()']
      const accept = names === '[]' ? '' : `import.meta.hot?.acceptExports(${names}, next => __shapestoreHot.verify(next, ${names}))`
      // Nothing moves to another line, so the source map still holds.
      return { code: [enter + code, leave, `import * as __shapestoreHot from ${JSON.stringify(`${runtime}/dev/hot`)}`, accept].join('\n'), map: null }
    },

    // Vite takes a re-export for an import of nothing, and would leave those behind it with the old value.
    hotUpdate() {
      barrels.forEach(id => this.environment.moduleGraph.getModuleById(id)?.importedBindings?.forEach(bindings => bindings.add('*')))
    },
  }
}
