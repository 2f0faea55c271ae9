import { createClient } from '@supabase/supabase-js'
import { createTasks, serveTasks } from './tasks'
import type { Task, Tasks } from './tasks'

const refusal = (status: number, code: string, message: string, details: string = null) =>
  Response.json({ code, details, hint: null, message }, { status })

/** The constraints of the table: a title is not null, not empty, and unique. */
function violation(rows: Task[], fields: Partial<Task>, changed: Task[]): Response | undefined {
  const unknown = Object.keys(fields).find(key => !['id', 'title', 'status'].includes(key))
  const { title } = { ...changed[0], ...fields }
  if (unknown) return refusal(400, 'PGRST204', `Could not find the '${unknown}' column of 'tasks' in the schema cache`)
  if (title == null) return refusal(400, '23502', 'null value in column "title" of relation "tasks" violates not-null constraint')
  if (!title) return refusal(400, '23514', 'new row for relation "tasks" violates check constraint "tasks_title_check"')
  if (!rows.some(row => row.title === title && !changed.includes(row))) return
  return refusal(409, '23505', 'duplicate key value violates unique constraint "tasks_title_key"', `Key (title)=(${title}) already exists.`)
}

async function answer(tasks: Tasks, request: Request): Promise<Response> {
  const { method, headers } = request
  const { searchParams } = new URL(request.url)
  const filters = [...searchParams].filter(([, value]) => value.startsWith('eq.'))
  let rows = tasks.rows.filter(row => filters.every(([column, value]) => `eq.${row[column]}` === value))

  if (method === 'DELETE') rows.forEach(({ id }) => tasks.delete(id))
  if (method === 'POST' || (method === 'PATCH' && rows.length)) {
    const fields = await request.json()
    const refused = violation(tasks.rows, fields, method === 'POST' ? [] : rows)
    if (refused) return refused
    rows = method === 'POST' ? [tasks.create(fields)] : rows.map(({ id }) => tasks.update(id, fields))
  }

  const prefers = (preference: string) => headers.get('prefer')?.includes(preference)
  const status = method === 'POST' ? 201 : 200
  if (method !== 'GET' && !prefers('return=representation')) return new Response(null, { status: method === 'POST' ? 201 : 204 })
  if (headers.get('accept')?.includes('pgrst.object')) {
    if (rows.length === 1) return Response.json(rows[0], { status })
    return refusal(406, 'PGRST116', 'Cannot coerce the result to a single JSON object', `The result contains ${rows.length} rows`)
  }
  const offset = Number(searchParams.get('offset'))
  const page = rows.slice(offset, offset + Number(searchParams.get('limit') ?? Infinity))
  const range = `${page.length ? `${offset}-${offset + page.length - 1}` : '*'}/${prefers('count=exact') ? rows.length : '*'}`
  return Response.json(page, { status, headers: { 'content-range': range } })
}

/** A stand-in for PostgREST, with `eq` filters, ranges, counts, single rows and the errors of Postgres. */
export const servePostgrest = (tasks = createTasks()) => serveTasks(tasks, request => answer(tasks, request))

/** A resource's `source` over supabase-js, whose own retries are off. */
export function supabaseSource(url: string, key = 'anon') {
  const supabase = createClient(url, key, { auth: { persistSession: false, autoRefreshToken: false } })
  const tasks = () => supabase.from('tasks')
  return {
    list({ query: { page = 1, perPage = 100, ...filters }, signal }) {
      return tasks().select('*', { count: 'exact' }).match(filters).range((page - 1) * perPage, page * perPage - 1).retry(false).abortSignal(signal)
    },
    get: ({ params, signal }) => tasks().select().eq('id', params.id).retry(false).abortSignal(signal).single(),
    create: ({ body, signal }) => tasks().insert(body).select().abortSignal(signal).single(),
    update: ({ params, body, signal }) => tasks().update(body).eq('id', params.id).select().abortSignal(signal).single(),
    delete: ({ params, signal }) => tasks().delete().eq('id', params.id).abortSignal(signal),
  }
}
