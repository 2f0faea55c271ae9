import { createRequire } from 'node:module'
import { build } from 'esbuild'
import ts from 'typescript'

const { api, javascript: { builtins, regular_expressions: patterns } } = createRequire(import.meta.url)('@mdn/browser-compat-data')

/** Vite 7's default, which the oldest supported Nuxt builds for. Later versions ask for newer browsers. */
const TARGETS = { chrome: 107, edge: 107, firefox: 104, safari: 16 }

/** Bundles for the targets. Returns the files that went in, and the syntax that a bundler cannot rewrite for them. */
export async function bundleForTargets(root, entryPoints) {
  const { metafile, warnings } = await build({
    entryPoints,
    absWorkingDir: root,
    outdir: 'unwritten',
    bundle: true,
    format: 'esm',
    packages: 'external',
    external: ['#*'],
    target: Object.entries(TARGETS).map(target => target.join('')),
    // esbuild refuses `\p{…}` for these targets, though they have it.
    supported: { 'regexp-unicode-property-escapes': isSupported(patterns.unicode_character_class_escape) },
    logLevel: 'silent',
    logOverride: { 'unsupported-regexp': 'warning' },
    metafile: true,
    write: false,
  })
  return { files: Object.keys(metafile.inputs), faults: warnings.map(({ text, location }) => `${location.file}: ${text}`) }
}

function isSupported({ __compat: { support } }) {
  return Object.entries(TARGETS).every(([browser, version]) => [support[browser]].flat().some(({ version_added: added, flags, prefix }) =>
    !flags && !prefix && Number.parseFloat(String(added).replace('≤', '')) <= version))
}

/** TypeScript's name for a built-in type, as MDN has it. */
const ownerName = name => name.replace(/^Readonly|Constructor$/g, '').replace(/^(?:Ui|I)nt\d+Array$/, 'TypedArray').replace(/^\w*Iterator(?:Object)?$/, 'Iterator')

/** MDN's entry for a name that the language or the browser declares. */
function featureOf(declaration, name, receiver) {
  if (ts.isVariableDeclaration(declaration) || ts.isFunctionDeclaration(declaration)) {
    return builtins[name] ?? api[name] ?? api.Window[name]
  }
  const { parent } = declaration
  if (ts.isTypeLiteralNode(parent)) return api[parent.parent.name?.text]?.[`${name}_static`]
  // MDN lists a mixin's members under the types that have them.
  const owners = [parent.name?.text, receiver].filter(Boolean).flatMap(owner => [owner, ownerName(owner)])
  return owners.map(owner => (builtins[owner] ?? api[owner])?.[name]).find(feature => feature?.__compat)
}

/** The built-ins that the files use and a target lacks. Types tell `array.with` from any other `with`. */
export function missingBuiltIns(files) {
  const program = ts.createProgram(files, {
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
    strict: true,
    types: [],
  })
  const checker = program.getTypeChecker()
  const missing = new Set()

  function visit(node) {
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return
    ts.forEachChild(node, visit)
    if (!ts.isIdentifier(node)) return
    const declaration = checker.getSymbolAtLocation(node)?.valueDeclaration
    if (!declaration || !program.isSourceFileDefaultLibrary(declaration.getSourceFile())) return
    const receiver = ts.isPropertyAccessExpression(node.parent) && checker.getTypeAtLocation(node.parent.expression).symbol?.name
    const feature = featureOf(declaration, node.text, receiver)
    if (feature?.__compat && !isSupported(feature)) missing.add(`${node.getSourceFile().fileName}: ${node.text}`)
  }

  files.forEach(file => visit(program.getSourceFile(file)))
  return [...missing]
}
