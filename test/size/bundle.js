import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const EXPORTS = { core: '{ createStore, shape, useStoreAction, useStoreView }', everything: '*' }

/** Bundles `core` or `everything` as a browser gets it. Returns its gzipped size, and the files that left code in it. */
export async function bundle(name) {
  const { outputFiles: [output], metafile } = await build({
    stdin: { contents: `export ${EXPORTS[name]} from './src/runtime/index'`, resolveDir: ROOT },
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
