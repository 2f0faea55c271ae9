import { ofetch } from 'ofetch'
import createClient from 'openapi-fetch'
import { z } from 'zod'
import { createTasks, serveTasks, taskInput } from './tasks'
import type { Task, Tasks } from './tasks'

const found = (row?: Task, status = 200) =>
  row ? Response.json(row, { status }) : Response.json({ message: 'No such task.' }, { status: 404 })

async function answer(tasks: Tasks, request: Request): Promise<Response> {
  const { method } = request
  const { pathname, searchParams } = new URL(request.url)
  const id = Number(pathname.split('/')[2])
  const numberAt = (name: string) => Number(searchParams.get(name)) || undefined

  if (method === 'GET' && id) return found(tasks.get(id))
  if (method === 'GET') {
    const { items, total } = tasks.list({ status: searchParams.get('status'), page: numberAt('page'), perPage: numberAt('perPage') })
    return Response.json(items, { headers: { 'x-total-count': `${total}` } })
  }
  if (method === 'DELETE') return tasks.delete(id) ? new Response(null, { status: 204 }) : found()

  const { data, error } = (id ? taskInput.partial() : taskInput).safeParse(await request.json())
  if (error) return Response.json({ message: 'The task is not valid.', errors: z.flattenError(error).fieldErrors }, { status: 422 })
  return id ? found(tasks.update(id, data)) : found(tasks.create(data), 201)
}

/** `/tasks?status&page&perPage`, with the total in `x-total-count`, and `/tasks/:id`. */
export const serveRest = (tasks = createTasks()) => serveTasks(tasks, request => answer(tasks, request))

/** A resource's `source` over openapi-fetch. */
export function openapiSource(baseUrl: string, token = '') {
  const api = createClient({ baseUrl, headers: { authorization: `Bearer ${token}` } })
  return {
    list: ({ query, signal }) => api.GET('/tasks', { params: { query }, signal }),
    get: ({ params, signal }) => api.GET('/tasks/{id}', { params: { path: params }, signal }),
    create: ({ body, signal }) => api.POST('/tasks', { body, signal }),
    update: ({ params, body, signal }) => api.PATCH('/tasks/{id}', { params: { path: params }, body, signal }),
    delete: ({ params, signal }) => api.DELETE('/tasks/{id}', { params: { path: params }, signal }),
  }
}

/** A resource's `source` over ofetch. The token is also in each URL, which ofetch quotes in its errors. */
export function ofetchSource(baseURL: string, token = '') {
  const api = ofetch.create({ baseURL, retry: false, query: { key: token }, headers: { authorization: `Bearer ${token}` } })
  return {
    async list({ query, signal }) {
      const { _data: data, headers } = await api.raw('/tasks', { query, signal })
      return { data, error: null, total: Number(headers.get('x-total-count')) }
    },
    get: ({ params, signal }) => api(`/tasks/${params.id}`, { signal }),
    create: ({ body, signal }) => api('/tasks', { method: 'POST', body, signal }),
    update: ({ params, body, signal }) => api(`/tasks/${params.id}`, { method: 'PATCH', body, signal }),
    delete: ({ params, signal }) => api(`/tasks/${params.id}`, { method: 'DELETE', signal }),
  }
}
