import { createResource, shape, useStoreForm } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { ref } from 'vue'
import { mount } from './articles'

export const taskShape = shape(f => ({
  id: f.number(),
  title: f.string().min(1, 'Empty'),
  price: f.number().nullable(),
  lines: f.array(f.object({ id: f.number().optional(), text: f.string(), qty: f.number() })),
}))

export const task = (id, more = {}) => ({ id, title: `Task ${id}`, price: 1, lines: [], ...more })

const { setImmediate } = globalThis
export const settle = () => new Promise(resolve => setImmediate(resolve))

/** A new test app logs the last one out, which a reload does not. */
function keepingStorage(work) {
  const storages = globalThis.window ? [window.sessionStorage, window.localStorage] : []
  const contents = storages.map(storage => Object.keys(storage).map(key => [key, storage.getItem(key)]))
  const result = work()
  storages.forEach((storage, index) => contents[index].forEach(([key, text]) => storage.setItem(key, text)))
  return result
}

/** A fresh app, as after a reload. Its server trims text, numbers new lines, and answers a write when it is told to. */
export function openApp(options = {}, rows = [task(1), task(2)]) {
  const app = keepingStorage(() => createTestApp({ revalidate: true, action: { retry: 0 } }))
  const tasks = createResource({ name: 'tasks', url: '/tasks', shape: taskShape, ...options })
  const rowAt = id => rows.find(row => row.id === Number(id))
  const writes = []
  const waiting = []
  let lastLine = 100

  const saveLine = line => ({ ...line, id: line.id ?? ++lastLine, text: line.text.trim() })
  async function write({ params: { id }, body }) {
    writes.push([Number(id), body])
    const refusal = await new Promise(resolve => waiting.push(resolve))
    if (refusal) return refusal
    if (!id) rows.push(task(rows.length + 1))
    const row = Object.assign(id ? rowAt(id) : rows.at(-1), body)
    return structuredClone(Object.assign(row, { title: row.title.trim(), lines: row.lines.map(saveLine) }))
  }
  app.reply('GET /tasks', () => structuredClone(rows))
  app.reply('GET /tasks/:id', ({ params }) => structuredClone(rowAt(params.id)))
  for (const route of ['POST /tasks', 'PATCH /tasks/:id', 'PUT /tasks/:id']) app.reply(route, write)

  async function answer(refusal?) {
    await settle()
    waiting.shift()?.(refusal)
    await settle()
  }
  async function edit(settings = {}, id = ref(1)) {
    const form = mount(() => useStoreForm(tasks, 'update', { params: { id } }, settings))
    await form.ready
    return { ...form, moveTo: next => (id.value = next, settle()) }
  }
  const refuse = (errors = {}, status = 422) => answer(Response.json({ errors }, { status }))
  return { app, tasks, rows, writes, waiting, edit, refuse, accept: () => answer() }
}
