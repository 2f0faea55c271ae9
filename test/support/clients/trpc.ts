import { createTRPCClient, httpLink } from '@trpc/client'
import { initTRPC, TRPCError } from '@trpc/server'
import { fetchRequestHandler } from '@trpc/server/adapters/fetch'
import { z } from 'zod'
import { createTasks, serveTasks, taskInput } from './tasks'
import type { Task, Tasks } from './tasks'

const { router, procedure } = initTRPC.context<{ tasks: Tasks }>().create()

function found(row?: Task): Task {
  if (!row) throw new TRPCError({ code: 'NOT_FOUND', message: 'No such task.' })
  return row
}

const listInput = z.object({ status: z.string(), page: z.number(), perPage: z.number() }).partial().optional()

export const appRouter = router({
  tasks: router({
    list: procedure.input(listInput).query(({ ctx, input }) => ctx.tasks.list(input)),
    get: procedure.input(z.number()).query(({ ctx, input }) => found(ctx.tasks.get(input))),
    create: procedure.input(taskInput).mutation(({ ctx, input }) => ctx.tasks.create(input)),
    update: procedure.input(taskInput.partial().extend({ id: z.number() })).mutation(({ ctx, input }) => found(ctx.tasks.update(input.id, input))),
    delete: procedure.input(z.number()).mutation(({ ctx, input }) => void found(ctx.tasks.delete(input))),
  }),
})

/** A real tRPC server. Its list is `{ items, total }`. */
export function serveTrpc(tasks = createTasks()) {
  return serveTasks(tasks, req => fetchRequestHandler({ endpoint: '', req, router: appRouter, createContext: () => ({ tasks }) }))
}

/** A resource's `source` over tRPC's client. */
export function trpcSource(url: string, token = '', link = httpLink) {
  const { tasks } = createTRPCClient<typeof appRouter>({ links: [link({ url, headers: { authorization: `Bearer ${token}` } })] })
  return {
    list: ({ query, signal }) => tasks.list.query(query, { signal }),
    get: ({ params, signal }) => tasks.get.query(params.id, { signal }),
    create: ({ body, signal }) => tasks.create.mutate(body, { signal }),
    update: ({ params, body, signal }) => tasks.update.mutate({ ...body, id: params.id }, { signal }),
    delete: ({ params, signal }) => tasks.delete.mutate(params.id, { signal }),
  }
}
