import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { createClient } from '@hey-api/openapi-ts'
import { createResource, relation, shape } from 'nuxt-shapestore/runtime'
import { afterAll, describe, expect, it } from 'vitest'
import { serve } from '../../support/server'
import { connect } from './through-actions'

// Inside the project, so that the output finds Zod.
const scratch = join(import.meta.dirname, '../../../.data')
mkdirSync(scratch, { recursive: true })
const output = mkdtempSync(join(scratch, 'generated-'))
afterAll(() => rmSync(output, { recursive: true }))

await createClient({
  input: join(import.meta.dirname, 'shelter.openapi.yaml'),
  output,
  plugins: [{ name: 'zod', dates: { offset: true } }],
  logs: { level: 'silent', file: false },
})
const { zAnimal, zAnimalWritable, zArea, zDonation, zResident } = await import(join(output, 'zod.gen.ts'))

const created_at = '2026-04-03T10:00:00+02:00'
const tom = { id: 1, created_at, kind: 'cat', name: 'Tom', nickname: null, status: 'waiting', lives: 9 }
const rex = { id: 2, created_at, kind: 'dog', name: 'Rex', nickname: 'R', vaccinated: true, chip: '9007199254740993' }
const stored = [{ ...tom, id: 1n, vaccinated: false }, { ...rex, id: 2n, chip: 9007199254740993n }]

/** A resource of animals that has listed Tom and Rex, and whose writes get this reply. */
async function shelter(reply) {
  const server = await serve(request => request.method === 'GET' ? Response.json([tom, rex]) : reply(request))
  const animals = createResource({ name: 'animals', shape: zAnimal, url: `${server.url}/animals`, revalidate: false })
  await animals.action.list()
  return { animals, server }
}

describe('schemas that @hey-api/openapi-ts writes', () => {
  it('read oneOf, allOf, int64, date-time, nullable, enums and defaults', async () => {
    const { animals } = await shelter()
    expect(animals.view.list.value).toEqual(stored)
  })

  it('keep related rows in step, and send their identifiers', async () => {
    const [yard, pen] = [{ id: 1, created_at, name: 'Yard', areas: [] }, { id: 2, created_at, name: 'Pen', areas: [] }]
    const rows = [{ ...yard, areas: [pen] }, { ...pen, parent: yard }]
    const server = await serve(({ method }) => method === 'GET' ? Response.json(rows) : new Response(null, { status: 204 }))
    const relations = { areas: relation(() => areas), parent: relation(() => areas, { as: 'parent_id' }) }
    const areas = createResource({ name: 'areas', shape: zArea, url: server.url, revalidate: false, relations })
    const { list } = await areas.action.list()

    await areas.action.update({ params: { id: 2 }, body: { name: 'Run', parent: list[0] } })
    expect(server.requests.at(-1).body).toEqual({ name: 'Run', parent_id: '1' })
    await areas.action.update({ params: { id: 1 }, body: { name: 'Field' } })
    expect(areas.view.list.value).toMatchObject([{ areas: [{ name: 'Run' }] }, { parent: { name: 'Field' } }])
  })

  it('create a row without its read-only fields', async () => {
    const { animals, server } = await shelter(({ body }) => Response.json({ ...body, id: 3, created_at }))
    const body = { kind: 'dog', name: 'Fay', nickname: null, chip: 5n }
    await animals.action.create({ body })
    expect(server.requests.at(-1).body).toEqual({ ...body, chip: '5' })
    expect(animals.view.list.value).toEqual([...stored, { ...body, id: 3n, created_at, vaccinated: false }])
  })

  it('patch a row, and put no default over a field that the reply leaves out', async () => {
    const { animals } = await shelter(({ body }) => Response.json({ id: 2, ...body }))
    await animals.action.update({ params: { id: '2' }, body: { nickname: null } })
    expect(animals.view.list.value).toEqual([stored[0], { ...stored[1], nickname: null }])
  })

  it('delete a row', async () => {
    const { animals } = await shelter(() => new Response(null, { status: 204 }))
    await animals.action.delete({ params: { id: 1 } })
    expect(animals.view.list.value).toEqual([stored[1]])
  })

  it('work as a thin row, a detail and an input', async () => {
    const thin = ({ kind: _, lives: __, chip: ___, ...resident }) => resident
    const server = await serve(({ method, path, body }) => {
      if (method === 'GET') return path === '/animals' ? [{ ...thin(tom), name: 'Thomas' }] : tom
      return method === 'POST' ? { ...body, id: 3, created_at } : { ...tom, ...body }
    })
    const animals = createResource({
      name: 'animals', url: `${server.url}/animals`, shape: zResident, detail: zAnimal, input: { create: zAnimalWritable },
    })
    await animals.action.get({ params: { id: 1 } })
    await animals.action.list()
    expect(animals.view.current.value).toEqual({ ...stored[0], name: 'Thomas' })

    await animals.action.update({ params: { id: 1 }, body: { lives: 8 } })
    await animals.action.create({ body: { kind: 'dog', name: 'Fay', nickname: null, chip: 5n } })
    expect(server.requests.slice(2).map(({ body }) => body)).toEqual([{ lives: 8 }, { kind: 'dog', name: 'Fay', nickname: null, chip: '5' }])
    expect(animals.view.current.value).toEqual({ ...stored[0], lives: 8 })
    expect(animals.view.list.value).toEqual([thin(stored[0]), { id: 3n, created_at, name: 'Fay', nickname: null, vaccinated: false }])

    const refused = call => call.catch(({ kind, fields }) => [kind, Object.keys(fields)])
    expect(await refused(animals.action.create({ body: { kind: 'cat', name: '', nickname: null, lives: 10 } })))
      .toEqual(['request', ['name', 'lives']])
    expect(await refused(animals.action.update({ params: { id: 1 }, body: { lives: 10 } }))).toEqual(['request', ['lives']])
  })

  it('refuse an int64 that JSON has rounded, and a value outside an enum, by name', async () => {
    const { receive } = (await connect())(zAnimal)
    await expect(receive({ ...rex, chip: 2 ** 60 })).rejects.toThrow(/chip: .*must be sent as a string/)
    await expect(receive({ ...rex, status: 'lost' })).rejects.toThrow(/"row"\. status: /)
  })

  it('read a discriminated union', async () => {
    const { receive } = (await connect())(zDonation)
    expect(await receive({ id: 1, type: 'money', cents: 250 })).toEqual({ id: 1, type: 'money', cents: 250n })
    expect(await receive({ id: 2, type: 'goods', items: ['hay'] })).toEqual({ id: 2, type: 'goods', items: ['hay'] })
  })

  it('read and write a recursive schema', async () => {
    const area = (id, more) => ({ id, created_at, name: 'Yard', areas: [], ...more })
    const tree = as => area(as(1), { areas: [area(as(2), { parent: area(as(3)) })], labels: { northSide: 'shade' } })
    expect(await (await connect())(zArea).echo(tree(BigInt))).toEqual({ sent: tree(String), stored: tree(BigInt) })
  })

  it('have zero values', () => {
    expect(shape(zAnimal).defaults({ kind: 'dog' }))
      .toEqual({ id: 0n, created_at: '', kind: 'dog', name: '', nickname: '', status: 'waiting', vaccinated: false, chip: 0n })
    expect(shape(zArea).defaults()).toEqual({ id: 0n, created_at: '', name: '', areas: [], parent: null, labels: {} })
  })
})
