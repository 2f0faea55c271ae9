import { z } from 'zod'
import { serve } from '../server'

export const taskShape = z.object({ id: z.number(), title: z.string(), status: z.enum(['open', 'done']) })

/** What every server accepts as a task. An empty title is refused, with an error at `title`. */
export const taskInput = z.object({ title: z.string().min(1, 'Give it a title.'), status: taskShape.shape.status.optional() })

export type Task = z.infer<typeof taskShape>

/** Five tasks, of which the odd ones are open. */
const sample = (): Task[] => [1, 2, 3, 4, 5].map(id => ({ id, title: `Task ${id}`, status: id % 2 ? 'open' : 'done' }))

/** The rows behind a server. */
export function createTasks(rows = sample()) {
  let lastId = Math.max(0, ...rows.map(({ id }) => id))
  const get = (id: number) => rows.find(row => row.id === id)
  return {
    rows,
    get,
    list({ status, page = 1, perPage = 100 }: { status?: string, page?: number, perPage?: number } = {}) {
      const found = rows.filter(row => !status || row.status === status)
      return { items: found.slice((page - 1) * perPage, page * perPage), total: found.length }
    },
    create: (fields: z.infer<typeof taskInput>) => rows[rows.push({ id: ++lastId, status: 'open', ...fields }) - 1],
    update: (id: number, fields: Partial<Task>) => get(id) && Object.assign(get(id), fields),
    delete: (id: number) => get(id) && rows.splice(rows.indexOf(get(id)), 1)[0],
  }
}

export type Tasks = ReturnType<typeof createTasks>

/** A loopback server for one test, whose next reply can be lost, held back or replaced. */
export async function serveTasks(tasks: Tasks, handle: (request: Request) => Response | Promise<Response>) {
  const faults = []
  const server = await serve(async (incoming) => {
    const { url, method, headers, text } = incoming
    const answer = () => handle(new Request(server.url + url, { method, headers, body: text || undefined }))
    return faults.length ? faults.shift()(answer, incoming) : answer()
  })

  return {
    ...server,
    rows: tasks.rows,
    /** The next request takes effect, and then its connection breaks. */
    loseNextReply() {
      faults.push(async (answer, { raw }) => {
        await answer()
        raw.destroy()
      })
    },
    /** The next request takes effect, and its reply waits for `release`. `closed` tells that the client has left. */
    holdNextReply() {
      const [arrived, released, closed] = [0, 1, 2].map(() => Promise.withResolvers())
      faults.push(async (answer, { raw }) => {
        raw.on('close', closed.resolve)
        const response = await answer()
        arrived.resolve()
        await released.promise
        return response
      })
      return { arrived: arrived.promise, closed: closed.promise, release: () => released.resolve() }
    },
    /** The next request has no effect, and gets this response. */
    answerNext: (response: Response) => void faults.push(() => response),
  }
}
