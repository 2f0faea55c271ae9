import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const ENTRY = 'export * from \'./src/runtime/index\'; export * from \'./src/runtime/backends/index\''

const entry = {
  name: 'entry',
  setup(bundler) {
    bundler.onResolve({ filter: /^entry$/ }, ({ path }) => ({ path, namespace: 'entry', sideEffects: false }))
    // A chunk that is loaded on use, such as the code for uploads, is no part of what a page loads.
    bundler.onResolve({ filter: /^\./ }, ({ kind }) => kind === 'dynamic-import' ? { external: true } : undefined)
    bundler.onLoad({ filter: /./, namespace: 'entry' }, () => ({ contents: ENTRY, resolveDir: ROOT }))
  },
}

/** Bundles some imports as a browser gets them. Returns the gzipped size, and the files that left code in it. */
export async function bundle(imports) {
  const { outputFiles: [output], metafile } = await build({
    stdin: { contents: `export { ${imports} } from 'entry'` },
    plugins: [entry],
    absWorkingDir: ROOT,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    external: ['vue', 'zod'],
    define: {
      'process.env.NODE_ENV': '"production"',
      'import.meta.dev': 'false',
      'import.meta.server': 'false',
      '__VUE_PROD_DEVTOOLS__': 'false',
    },
    metafile: true,
    write: false,
  })
  const [{ inputs }] = Object.values(metafile.outputs)
  return { kB: gzipSync(output.contents, { level: 9 }).length / 1000, files: Object.keys(inputs).filter(file => inputs[file].bytesInOutput) }
}

/** What a budget's imports weigh, in kB. */
export async function weigh({ imports, beside }) {
  if (!beside) return (await bundle(imports)).kB
  return (await bundle(`${beside}, ${imports}`)).kB - (await bundle(beside)).kB
}
