import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { expect, test } from './support/test'
import { SECOND } from './support/tracker'

const draft = { title: 'Print a packing slip', description: '', status: 'todo', priority: 2, projectId: 1, assigneeId: null }

test('the API refuses what does not fit the shapes, names the field, and stores nothing', async ({ request }) => {
  const newest = async () => (await request.get('/api/issues?limit=1')).json()
  const before = await newest()
  for (const [field, value] of Object.entries({ title: '  ', description: null, status: 'later', priority: 5, projectId: 99, assigneeId: 99, labelIds: [99] })) {
    const replies = [
      await request.post('/api/issues', { data: { ...draft, [field]: value } }),
      await request.patch('/api/issues/10000', { data: { [field]: value } }),
    ]
    for (const reply of replies) expect(await reply.json()).toMatchObject({ statusCode: 422, message: expect.stringContaining(`${field}: `) })
  }
  expect((await request.get('/api/issues?limit=0')).status()).toBe(422)
  expect((await request.delete('/api/issues/abc')).status()).toBe(404)
  expect(await newest()).toEqual(before)
})

test('a body cannot set the id, the date or the version', async ({ request }) => {
  const { data: before } = await (await request.get('/api/issues/10000')).json()
  const reply = await request.patch('/api/issues/10000', { data: { id: 1, createdAt: '2000-01-01', version: 99, priority: 1 } })
  expect(await reply.json()).toEqual({ data: { ...before, priority: 1, version: before.version + 1 } })
})

test('a save that names an older version is refused, and of several at once one wins', async ({ request }) => {
  for (const [url, field] of [['/api/issues/10000', 'title'], ['/api/people/1', 'name']]) {
    const save = (text: string) => request.patch(url, { data: { [field]: text }, headers: { 'if-match': '"1"' } })
    const texts = ['One', 'Two', 'Three', 'Four']
    const statuses = (await Promise.all(texts.map(save))).map(reply => reply.status())
    expect(statuses.toSorted()).toEqual([200, 412, 412, 412])
    const saved = await (await request.get(url)).json()
    expect(saved.data ?? saved).toMatchObject({ [field]: texts[statuses.indexOf(200)], version: 2 })
  }
})

test('an issue is not reopened while an active one has its title', async ({ request }) => {
  const setStatus = async (status: string) => (await request.patch('/api/issues/9999', { data: { status } })).status()
  await setStatus('done')
  await expect(await request.post('/api/issues', { data: { ...draft, title: SECOND } })).toBeOK()
  expect([await setStatus('todo'), await setStatus('doing'), await setStatus('backlog')]).toEqual([422, 422, 200])
  await request.post('/api/issues/10001/close')
  expect([await setStatus('todo'), await setStatus('doing')]).toEqual([200, 200])
})

test('a search ignores case in any alphabet', async ({ request }) => {
  await request.post('/api/issues', { data: { ...draft, title: 'Écran Ошибка' } })
  for (const q of ['écran', 'ÉCRAN', 'e\u0301cran', 'ошибка']) {
    expect(await (await request.get('/api/issues', { params: { q } })).json(), q).toMatchObject({ total: 1 })
  }
})

test('a quiet event stream keeps sending heartbeats', async ({ baseURL }) => {
  const reply = await fetch(`${baseURL}/api/events`)
  let text = ''
  for await (const chunk of reply.body.pipeThrough(new TextDecoderStream())) {
    text += chunk
    if (text.split('\n\n').length > 2) break
  }
  expect(text.match(/^event: .*/gm)).toEqual(['event: heartbeat', 'event: heartbeat'])
})

for (const [layout, change] of Object.entries({
  first: '',
  second: 'ALTER TABLE issues ADD COLUMN version INTEGER NOT NULL DEFAULT 1',
})) {
  test(`a database of the ${layout} layout keeps its rows, and gains the rest`, async ({ request, directory }) => {
    // The server opens the file at its first request.
    mkdirSync(join(directory, '.data'))
    const db = new DatabaseSync(join(directory, '.data/tracker.sqlite'))
    db.exec(`
      CREATE TABLE people (id INTEGER PRIMARY KEY, name TEXT NOT NULL, role TEXT NOT NULL, hue REAL NOT NULL);
      CREATE TABLE projects (id INTEGER PRIMARY KEY, name TEXT NOT NULL, hue REAL NOT NULL);
      CREATE TABLE issues (
        id INTEGER PRIMARY KEY AUTOINCREMENT, title TEXT NOT NULL, description TEXT NOT NULL, status TEXT NOT NULL,
        priority INTEGER NOT NULL, projectId INTEGER NOT NULL REFERENCES projects, assigneeId INTEGER REFERENCES people,
        createdAt TEXT NOT NULL
      );
      INSERT INTO people VALUES (1, 'Ada', 'Frontend', 275);
      INSERT INTO projects VALUES (1, 'Shop', 275);
      INSERT INTO issues VALUES (7, 'My own', 'Kept', 'todo', 2, 1, 1, '2026-01-01T00:00:00.000Z');
      ${change}`)
    db.close()

    expect(await (await request.get('/api/issues')).json()).toMatchObject({
      data: [{ title: 'My own', project: { name: 'Shop' }, assignee: { name: 'Ada' }, labels: [], version: 1 }],
    })
    await expect(await request.patch('/api/issues/7', { data: { labelIds: [1] } })).toBeOK()
    await expect(await request.patch('/api/people/1', { data: { name: 'Ida' } })).toBeOK()
    await expect(await request.post('/api/issues/7/comments', { data: { text: 'Still here' } })).toBeOK()
    expect(await (await request.get('/issues/7')).text()).toMatch(/Kept.*Ida.*Still here/s)
    await expect(await request.delete('/api/issues/7')).toBeOK()
  })
}
