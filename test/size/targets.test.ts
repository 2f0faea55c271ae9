import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { bundleForTargets, missingBuiltIns } from './targets.js'

const runtime = join(import.meta.dirname, '../../src/runtime')
const entryPoints = ['.', ...readdirSync(runtime).filter(folder => folder !== 'testing')]
  .flatMap(folder => ['index.ts', 'plugin.client.ts'].map(file => join(runtime, folder, file)))
  .filter(file => existsSync(file))

test('what browsers get uses only syntax and built-ins that Nuxt\'s targets have', async () => {
  const { files, faults } = await bundleForTargets(runtime, entryPoints)
  expect(files).toEqual(expect.arrayContaining(['http/url.ts', 'nuxt/plugin.client.ts']))
  expect([...faults, ...missingBuiltIns(files.map(file => join(runtime, file)))]).toEqual([])
}, 120_000)

test('the check finds what is too new', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'targets-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const file = join(folder, 'new.ts')
  writeFileSync(file, `export default [
    /(?<=a)b/, /\\p{Lu}/u, [1].toSorted(), Object.groupBy([], String), AbortSignal.any([]), new Response().bytes(), new Set().union(new Set()),
    new Map().keys().toArray(), new CompressionStream('gzip'), new URLSearchParams().size, [1].at(0), { toSorted: 1 }.toSorted,
  ]`)
  expect((await bundleForTargets(folder, [file])).faults).toEqual([expect.stringContaining('regular expression')])
  expect(missingBuiltIns([file]).map(fault => fault.split(': ').pop()))
    .toEqual(['toSorted', 'groupBy', 'any', 'bytes', 'union', 'toArray', 'CompressionStream', 'size'])
}, 120_000)
