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

function makesStore(node?: Node | null): boolean {
  return node?.type === 'CallExpression' && FACTORY.test(node.callee!.name ?? '')
}

/** Whether there is an `await` outside every function. */
function awaits(node: unknown): boolean {
  if (typeof node !== 'object' || !node || (node as Partial<Node>).type?.includes('Function')) return false
  return (node as Node).type === 'AwaitExpression' || Object.values(node).some(awaits)
}

function storesDeclaredBy(node?: Node | null): string[] {
  return (node?.declarations ?? []).filter(({ init }) => makesStore(init)).flatMap(({ id }) => id!.name ?? [])
}

/** The names under which a module exports what a factory returned. */
function storeExports(body: Node[]): string[] {
  const locals = body.flatMap(node => storesDeclaredBy(node.declaration ?? node))
  const isStore = (node: Node) => makesStore(node) || locals.includes(node.name ?? '')
  return body.flatMap(({ type, declaration, specifiers = [], source }) => {
    if (type === 'ExportDefaultDeclaration') return isStore(declaration!) ? 'default' : []
    if (type !== 'ExportNamedDeclaration' || source) return []
    const listed = specifiers.filter(({ local }) => isStore(local)).flatMap(({ exported }) => exported.name ?? [])
    return [...storesDeclaredBy(declaration), ...listed]
  })
}

function markRun(code: string, id: string): string {
  return `const __shapestoreRun = __shapestoreHot.enter(${JSON.stringify(id)});${code}\n;__shapestoreRun.leave()`
}

function acceptance(stores: string[]): string {
  if (!stores.length) return ''
  const names = JSON.stringify(stores)
  return `import.meta.hot?.acceptExports(${names}, next => __shapestoreHot.verify(next, ${names}))`
}

/**
 * Makes a module accept its own updates, for the stores that it exports and for nothing else. An importer of any
 * other export is updated as usual, so it cannot go stale.
 */
export function hotStores(runtime: string): Plugin {
  const barrels = new Set<string>()
  const storeFiles = new Set<string>()

  return {
    name: 'shapestore:hot-stores',
    enforce: 'post',
    config: () => ({ experimental: { hmrPartialAccept: true } }),

    transform(code, id, options) {
      const [file = id] = id.split('?')
      if (options?.ssr || file.includes('/node_modules/') || file.startsWith(runtime)) return
      if (RE_EXPORT.test(code)) barrels.add(id)
      if (!SCRIPT.test(file) || !FACTORY.test(code)) return
      storeFiles.add(file)

      const body = this.parse(code).body as Node[]
      // Other modules run while one awaits, and what they make is not its own.
      const marked = awaits(body) ? code : markRun(code, id)
      const helpers = `import * as __shapestoreHot from ${JSON.stringify(`${runtime}/dev/hot`)}`
      // Nothing moves to another line, so the source map still holds.
      return { code: [marked, helpers, acceptance(storeExports(body))].join('\n'), map: null }
    },

    async hotUpdate({ type, file, read }) {
      // A save empties the file and then fills it, and the watcher may report the first step alone. Run as it is, the
      // module would export no store and the page would reload. `read` waits for the text; a later one is a new change.
      const isBeingSaved = type === 'update' && storeFiles.has(file) && await read() === ''
      if (isBeingSaved) return []

      // Vite takes a re-export for an import of nothing, and would leave those behind it with the old value.
      for (const id of barrels) {
        this.environment.moduleGraph.getModuleById(id)?.importedBindings?.forEach(bindings => bindings.add('*'))
      }
    },
  }
}
