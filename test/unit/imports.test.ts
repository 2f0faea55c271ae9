import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'

const ROOT = join(import.meta.dirname, '../..')

/** Runs the check of `npm run lint` on files of src/runtime, each of which imports a type from one other. */
function check(imports) {
  const cwd = mkdtempSync(join(tmpdir(), 'imports-'))
  onTestFinished(() => rmSync(cwd, { recursive: true }))
  for (const file of new Set(Object.entries(imports).flat())) {
    const path = join(cwd, 'src/runtime', `${file}.ts`)
    const line = imports[file] ? `import type { Some as Other } from '../${imports[file]}'\n` : ''
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, `${line}export type Some = 1\n`)
  }
  const command = [join(ROOT, 'node_modules/.bin/depcruise'), 'src', '--config', join(ROOT, '.dependency-cruiser.js')]
  return spawnSync(process.execPath, command, { cwd, encoding: 'utf8', env: { NO_COLOR: '1' } })
}

it('the check of imports refuses each kind of fault, and nothing else', () => {
  const { status, stdout } = check({
    'view/left': 'view/right',
    'view/right': 'view/left',
    'model/upwards': 'store/plain',
    'resource/upwards': 'form/plain',
    'store/entry': 'index',
    'query/unplaced': 'utils/plain',
    'store/downwards': 'model/plain',
    'resource/guessing': 'guess/plain',
    'cache/parsing': 'http/url',
    'live/reaching': 'model/plain',
    'form/ported': 'port/plain',
    'query/sideways': 'composables/plain',
  })
  const faults = [...stdout.matchAll(/error (\S+): src\/runtime\/(\S+)\.ts/g)]
  expect(faults.map(([, rule, file]) => `${rule} ${file}`).sort()).toEqual([
    'against-folder-order model/upwards',
    'against-folder-order resource/upwards',
    'against-folder-order store/entry',
    'circle view/left',
    'folder-without-place query/unplaced',
    'guess-outside-its-room resource/guessing',
    'past-the-port live/reaching',
    'wire-in-the-core cache/parsing',
  ])
  expect(status).toBeGreaterThan(0)
})
