import { createResource, shape, useStoreInfiniteQuery, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { effectScope } from 'vue'
import { z } from 'zod'
import { AWKWARD_TITLE, BACKENDS, SEED } from './backends'
import { start } from './start'

/** Runs a composable as a component would, until the test ends. */
function use(composable) {
  const scope = effectScope()
  onTestFinished(() => scope.stop())
  return scope.run(composable)
}

/** Gives requests the cookies of a session, and lets the page read them, as a browser does. */
function visit(url, cookie) {
  vi.stubGlobal('document', Object.assign(new EventTarget(), { cookie, baseURI: url }))
  vi.stubGlobal('location', new URL(url))
  onTestFinished(() => void vi.unstubAllGlobals())
  createTestApp({ network: true, action: { endpoint: url, headers: cookie ? { cookie } : {} } })
}

const failureOf = call => call.then(() => expect.unreachable('The server accepted it.'), error => error)

describe.for(BACKENDS)('$name', (backend) => {
  const { id, where } = backend
  let server
  let cookie
  let tasks

  const define = options => createResource({
    ...backend.options,
    name: 'tasks',
    url: backend.path,
    shape: backend.shape,
    action: ({ row }) => ({ complete: row.post('complete') }),
    ...options,
  })

  const asAddress = place => place && { zipCode: place.zip_code }
  const asRow = ({ is_urgent, due_on, address, stops, ...row }) =>
    ({ ...row, id: id(row.id), isUrgent: is_urgent, dueOn: due_on, address: asAddress(address), stops: stops.map(asAddress) })

  const seeded = SEED.map(asRow)
  const changed = (index, fields) => seeded.with(index, { ...seeded[index], ...fields })
  const held = async () => (await server.held()).map(asRow)
  const params = number => ({ id: id(number) })

  /** An infinite query that has loaded every page. */
  async function showAll(query) {
    const result = await use(() => useStoreInfiniteQuery(tasks, 'list', { query }))
    for (let pages = 1; result.hasNext.value; pages++) {
      expect(pages, 'pages').toBeLessThan(5)
      await result.loadNext()
    }
    expect(result.error.value).toBeFalsy()
    return result
  }

  /** Both the server and, in the end, the query have these rows. */
  async function expectEverywhere(query, rows) {
    expect(await held()).toEqual(rows)
    await expect.poll(() => query.data.value).toMatchObject({ list: rows, meta: { total: rows.length } })
  }

  beforeAll(async () => {
    server = await start(backend.framework)
    cookie = backend.csrfStatus ? await server.login() : ''
  })

  afterAll(() => server?.stop())

  beforeEach(async () => {
    await server.reset(SEED)
    visit(server.url, cookie)
    tasks = define()
  })

  it('lists the first page, with the total', async () => {
    const { data } = await use(() => useStoreQuery(tasks, 'list'))
    expect(data.value).toEqual({ list: seeded.slice(0, 3), meta: { total: 8 } })
  })

  if (backend.unpagedPath) {
    it('counts the rows of a list that is not paged', async () => {
      const { data, hasNext } = await use(() => useStoreInfiniteQuery(define({ name: 'all', url: backend.unpagedPath }), 'list'))
      expect(data.value).toEqual({ list: seeded, meta: { total: 8 } })
      expect(hasNext.value).toBe(false)
    })
  }

  it('pages to the end', async () => {
    await expectEverywhere(await showAll(), seeded)
  })

  it.for([
    ['an array', { status: ['open', 'done'] }, [1, 3, 4, 6, 7]],
    ['an array of one', { status: ['waiting'] }, [2, 5, 8]],
    ['true', { isUrgent: true }, [2, 4, 6, 8]],
    ['false', { isUrgent: false }, [1, 3, 5, 7]],
    ['both', { status: ['open', 'waiting'], isUrgent: false }, [1, 5, 7]],
    ['text with the signs of a URL', { title: AWKWARD_TITLE }, [5]],
    ['what no row has', { title: 'None' }, []],
  ])('filters by %s, on every page', async ([, filter, ids]) => {
    const { data } = await showAll(where(filter))
    expect(data.value).toEqual({ list: ids.map(number => seeded[number - 1]), meta: { total: ids.length } })
  })

  it.for(backend.filters)('finds the rows of %s, on every page', async ([, query, ids]) => {
    const { data } = await showAll(query)
    expect(data.value).toEqual({ list: ids.map(number => seeded[number - 1]), meta: { total: ids.length } })
  })

  it.for(backend.unspellable)('shows an error and no rows for %s', async ([, query]) => {
    await showAll()
    const { data, error } = await use(() => useStoreQuery(tasks, 'list', { query }))
    expect([data.value, error.value?.kind]).toEqual([undefined, 'request'])
  })

  it('gets a row', async () => {
    const { data } = await use(() => useStoreQuery(tasks, 'get', { params: params(1) }))
    expect(data.value.current).toEqual(seeded[0])
  })

  it('creates a row, with a calendar day and nested fields', async () => {
    const all = await showAll()
    const { id: _, ...body } = { ...seeded[0], title: 'Zoë\'s', isUrgent: true, dueOn: '2026-12-31' }
    const { list: created } = await tasks.action.create({ body })
    expect(created).toMatchObject(body)
    await expectEverywhere(all, [...seeded, { ...body, id: created.id }])
  })

  it('creates a row from a title alone, and shows what the server filled in', async () => {
    const all = await showAll()
    const { list: created } = await tasks.action.create({ body: { title: 'New' } })
    const filled = { status: 'open', isUrgent: false, dueOn: null, address: null, stops: [] }
    await expectEverywhere(all, [...seeded, { ...filled, title: 'New', id: created.id }])
  })

  it('updates a row', async () => {
    const all = await showAll()
    const body = { title: 'Changed', isUrgent: false, dueOn: '2026-01-01' }
    await tasks.action.update({ params: params(2), body })
    await expectEverywhere(all, changed(1, body))
  })

  it('updates a row from a copy of it, identifier included', async () => {
    const all = await showAll()
    await tasks.action.update({ params: params(1), body: { ...seeded[0], title: 'Changed' } })
    await expectEverywhere(all, changed(0, { title: 'Changed' }))
  })

  it('clears a field', async () => {
    const all = await showAll()
    await tasks.action.update({ params: params(2), body: { dueOn: null } })
    await expectEverywhere(all, changed(1, { dueOn: null }))
  })

  it('deletes a row', async () => {
    const all = await showAll()
    await tasks.action.delete({ params: params(2) })
    await expectEverywhere(all, seeded.toSpliced(1, 1))
  })

  it('runs an action on a row', async () => {
    const all = await showAll()
    await tasks.action.complete({ params: params(4) })
    await expectEverywhere(all, changed(3, { status: 'done' }))
  })

  it.for([
    ['title', { title: undefined }],
    ['title', { title: 'x'.repeat(41) }],
    ['address.zipCode', { address: { zipCode: 'too long' } }],
    ['stops.1.zipCode', { stops: [{ zipCode: '10115' }, { zipCode: 'too long' }] }],
  ])('reports a refused create at %s (%#)', async ([path, fault]) => {
    const all = await showAll()
    const error = await failureOf(tasks.action.create({ body: { title: 'New', status: 'open', ...fault } }))
    expect(error.fields).toEqual({ [path]: [expect.any(String)] })
    expect(error.message).toContain(path)
    await expectEverywhere(all, seeded)
  })

  it('takes back a refused update', async () => {
    const all = await showAll()
    const error = await failureOf(tasks.action.update({ params: params(2), body: { title: '', isUrgent: false } }))
    expect(error.fields).toEqual({ title: [expect.any(String)] })
    await expectEverywhere(all, seeded)
  })

  it('has no field errors for a row that does not exist', async () => {
    const error = await failureOf(tasks.action.get({ params: params(999) }))
    expect([error.status, error.fields]).toEqual([404, {}])
  })

  if (backend.csrfStatus) {
    it('is refused a write without the preset\'s CSRF token', async () => {
      const careless = define({ name: 'careless', csrf: undefined })
      const error = await failureOf(careless.action.update({ params: params(2), body: { title: 'Forged' } }))
      expect([error.status, error.fields]).toEqual([backend.csrfStatus, {}])
      expect(await held()).toEqual(seeded)
    })
  }

  const fieldsOf = async call => (await failureOf(call)).fields
  const MESSAGE = [expect.any(String)]

  if (backend.framework === 'django') {
    it.for([
      [{ status: 'open' }, { status: ['Cannot be reopened.'] }],
      [{ title: 'Other' }, { 'title': ['Cannot be renamed'], '': ['It is done.'] }],
    ])('reports a text that is in no list at its field (%#)', async ([body, fields]) => {
      expect(await fieldsOf(tasks.action.update({ params: params(3), body }))).toEqual(fields)
    })
  }

  if (backend.framework === 'fastapi') {
    it.for([
      ['pet.livesLeft', { kind: 'cat', livesLeft: 10 }],
      ['pet.trainedOn', { kind: 'dog', trainedOn: 'never' }],
    ])('reports a member of a union at %s', async ([path, body]) => {
      const pet = z.discriminatedUnion('kind', [
        z.object({ kind: z.literal('cat'), livesLeft: z.number() }),
        z.object({ kind: z.literal('dog'), trainedOn: z.string() }),
      ])
      const adoptionShape = shape({ id: z.number(), pet }, { aliases: 'snake_case' })
      const adoptions = define({ name: 'adoptions', url: '/adoptions/', shape: adoptionShape })
      expect(await fieldsOf(adoptions.action.create({ body: { pet: body } }))).toEqual({ [path]: MESSAGE })
    })
  }

  if (backend.framework === 'rails') {
    it('reports an association at the field that holds its identifiers', async () => {
      const fields = { id: z.number(), projectId: z.number(), categoryIds: z.array(z.number()) }
      const notes = define({ name: 'notes', url: '/notes', shape: shape(fields, { aliases: 'snake_case' }) })
      expect(await fieldsOf(notes.action.create({ body: { projectId: 9, categoryIds: [] } })))
        .toEqual({ projectId: ['must exist'], categoryIds: MESSAGE })
    })
  }

  if (backend.framework === 'fortune') {
    it('reports a relationship at its field', async () => {
      const wrap = ({ owner, ...attributes }) =>
        ({ data: { type: 'tasks', attributes, relationships: { owner: { data: owner } } } })
      const ownedShape = shape.extend(backend.shape, { owner: z.string().nullable() })
      const owned = define({ name: 'owned', wrap, shape: ownedShape })
      expect(await fieldsOf(owned.action.create({ body: { title: 'Orphan', owner: null } })))
        .toEqual({ owner: MESSAGE })
    })

    it('reads relationships as identifiers', async () => {
      const owned = define({ name: 'owned', shape: shape.extend(backend.shape, { owner: z.string() }) })
      const teams = define({ name: 'teams', url: '/teams', shape: shape({ id: z.string(), tasks: z.array(z.string()) }) })
      expect(await owned.action.get({ params: params(2) })).toEqual({ current: { ...seeded[1], owner: '1' } })
      expect(await teams.action.get({ params: params(1) })).toEqual({ current: { id: '1', tasks: seeded.map(row => row.id) } })
    })
  }
})
