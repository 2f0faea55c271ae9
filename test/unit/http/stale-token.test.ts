import { laravel } from 'nuxt-shapestore/backends'
import { configureStores, createResource } from 'nuxt-shapestore/runtime'
import { expect, it, vi } from 'vitest'
import { taskShape } from '../../support/clients/tasks'
import { serve } from '../../support/server'

// Sanctum's cookies are tested in a built app. These are the ways in which a renewal can go wrong.
const COOKIE = '/sanctum/csrf-cookie'
const task = { id: 1, title: 'New', status: 'open' }
const stale = () => Response.json({ message: 'CSRF token mismatch.' }, { status: 419 })

async function start(answer?, preset = laravel) {
  const server = await serve(answer)
  const endpoint = `${server.url}/api`
  const tasks = createResource({ ...preset, name: 'tasks', endpoint, url: '/tasks', shape: taskShape })
  const create = options => tasks.action.create({ body: task, ...options })
  return { server, create, paths: () => server.requests.map(({ path }) => path) }
}

it.each([204, 404])('a write that keeps getting a 419 is sent twice, if the cookie\'s URL gives %i', async (status) => {
  const { create, paths } = await start(({ path }) => path === COOKIE ? new Response(null, { status }) : stale())
  await expect(create()).rejects.toMatchObject({ status: 419, serverMessage: 'CSRF token mismatch.' })
  expect(paths().filter(path => path !== COOKIE)).toHaveLength(2)
})

it('a 419 runs `refresh`, and the new token is tried even if that has nothing to renew', async () => {
  const replies = [stale(), undefined, { data: task }]
  const { create, paths } = await start(() => replies.shift())
  const refresh = vi.fn(() => false)
  configureStores({ refresh })
  await create()
  expect([paths(), refresh.mock.calls]).toMatchObject([['/api/tasks', COOKIE, '/api/tasks'], [[{ status: 419 }]]])
})

it('with no URL for the cookie, a 419 is left to `refresh`', async () => {
  const replies = [stale(), stale(), task]
  const { create, paths } = await start(() => replies.shift(), {})
  await expect(create()).rejects.toMatchObject({ status: 419 })
  configureStores({ refresh() {} })
  await create()
  expect(paths()).toEqual(['/api/tasks', '/api/tasks', '/api/tasks'])
})

it('a write that is aborted while the cookie is fetched is not sent again', async () => {
  const { server, create, paths } = await start()
  const controller = new AbortController()
  const aborted = expect(create({ signal: controller.signal })).rejects.toMatchObject({ name: 'AbortError' })
  await (await server.next()).reply(stale())
  const cookie = await server.next()
  controller.abort()
  await aborted
  await cookie.reply()

  const later = create({ body: { ...task, title: 'Later' } })
  const next = await server.next()
  await next.reply({ data: task })
  await later
  expect([next.body.title, paths().length]).toEqual(['Later', 3])
})
