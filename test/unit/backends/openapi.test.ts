import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createClient } from '@hey-api/openapi-ts'
import { createResource, shape } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it, onTestFinished } from 'vitest'
import { takeLogs } from '../../support/logs'
import { serve } from '../../support/server'

// What docs/backends/openapi.md says of a file that is wrong, or that refers to another host.
const properties = { id: { type: 'integer' }, name: { type: 'string' }, notes: { type: 'string' } }
const Owner = { type: 'object', required: ['id', 'name', 'notes'], properties }
const rows = [{ id: 1, name: null }]

async function generate(schemas, parser?) {
  // Inside the project, so that the output finds Zod.
  const scratch = join(import.meta.dirname, '../../../.data')
  mkdirSync(scratch, { recursive: true })
  const folder = mkdtempSync(join(scratch, 'generated-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const [input, output] = [join(folder, 'openapi.json'), join(folder, 'api')]
  const info = { title: 'Owners', version: '1' }
  writeFileSync(input, JSON.stringify({ openapi: '3.1.0', info, components: { schemas } }))
  await createClient({ input, output, parser, plugins: ['zod'], logs: { level: 'silent', file: false } })
  return import(join(output, 'zod.gen.ts'))
}

async function list(options) {
  createTestApp({ network: true, action: { endpoint: (await serve(() => rows)).url } })
  const owners = createResource({ name: 'owners', url: '/owners', ...options })
  await owners.action.list()
  return owners.view.list.value
}

it('refuses a reply that disagrees with the file, or logs it under `validate: \'warn\'`', async () => {
  const { zOwner } = await generate({ Owner })
  await expect(list({ shape: zOwner })).rejects.toThrow('name')
  expect(await list({ shape: zOwner, validate: 'warn' })).toEqual(rows)
  expect(takeLogs()).toEqual([expect.stringContaining('name')])
})

it('reads that reply with a corrected shape', async () => {
  const { zOwner: { shape: { name, notes } }, zOwner } = await generate({ Owner })
  expect(await list({ shape: shape.extend(zOwner, { name: name.nullable(), notes: notes.optional() }) })).toEqual(rows)
})

it('reads that reply with a patched schema', async () => {
  function correct(schema) {
    schema.properties.name.type = ['string', 'null']
    schema.required = schema.required.filter(name => name !== 'notes')
  }
  const { zOwner } = await generate({ Owner }, { patch: { schemas: { Owner: correct } } })
  expect(await list({ shape: zOwner })).toEqual(rows)
})

it('has the generator fetch a `$ref` that is a URL', async () => {
  const server = await serve(() => ({ Owner }))
  await generate({ Pet: { type: 'object', properties: { owner: { $ref: `${server.url}/shared.json#/Owner` } } } })
  expect(server.requests.map(({ path }) => path)).toEqual(['/shared.json'])
})
