import { configureStores, eventStream, useStoreLive } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { ofetch } from 'ofetch'
import { describe, expect, it, vi } from 'vitest'
import { ref } from 'vue'
import { takeLogs } from '../../support/logs'
import { serve } from '../../support/server'
import { mount, resource, task } from '../truth/tasks'
import { accept, until } from './streams'

const listen = (store, source, options?) => mount(() => useStoreLive(store, source, options))

describe('a stream\'s credentials', () => {
  async function setUp() {
    const [api, hub] = [await serve(), await serve()]
    const action = { endpoint: api.url, headers: { 'x-module': 'secret' }, query: { key: 'secret' } }
    createTestApp({ network: true, action })
    configureStores({
      headers: () => ({ authorization: 'secret' }),
      client: ofetch.create({ headers: { 'x-client': 'secret' }, query: { client: 'secret' } }),
    })
    return { api, hub, tasks: resource({ headers: { 'x-store': 'secret' } }) }
  }
  const secretsIn = ({ url, headers }) => JSON.stringify([url, headers]).match(/secret/g)?.length ?? 0

  it('are the store\'s on the API\'s origin, and none on another', async () => {
    const { api, hub, tasks } = await setUp()
    for (const { url } of [api, hub]) listen(tasks, eventStream(`${url}/events`))
    expect([secretsIn(await accept(api)), secretsIn(await accept(hub))]).toEqual([6, 0])
  })

  it('are replaced by `headers`, and a change of those reconnects', async () => {
    const { hub, tasks } = await setUp()
    const token = ref('1')
    listen(tasks, eventStream(`${hub.url}/events`, { headers: () => ({ authorization: token.value }) }))
    const first = await accept(hub)
    token.value = '2'
    await first.closed
    const seen = [first, await accept(hub)].map(request => [request.headers.authorization, secretsIn(request)])
    expect(seen).toEqual([['1', 0], ['2', 0]])
  })

  it('are not shared between streams with other headers', async () => {
    const { api, tasks } = await setUp()
    for (const headers of [undefined, {}, { authorization: 'own' }]) listen(tasks, eventStream('/events', { headers }))
    const requests = [await accept(api), await accept(api), await accept(api)]
    expect(requests.map(({ headers }) => headers.authorization).sort()).toEqual(['own', 'secret', undefined])
  })

  it('go to the origin of a resource\'s own URL', async () => {
    const { hub } = await setUp()
    listen(resource({ name: 'others', url: `${hub.url}/others` }), eventStream(`${hub.url}/events`))
    expect((await accept(hub)).headers.authorization).toBe('secret')
  })

  it.each([false, true])('come from a resource\'s client, with its base (absolute URL: %s)', async (isAbsolute) => {
    const api = await serve()
    createTestApp({ network: true })
    const onRequest = vi.fn(({ options }) => options.headers.set('authorization', 'client'))
    const tasks = resource({ client: () => ofetch.create({ baseURL: `${api.url}/v1`, onRequest }) })
    listen(tasks, eventStream(isAbsolute ? `${api.url}/v1/events` : '/events'))
    const { url, headers, send } = await accept(api)
    send(`data: ${JSON.stringify(task(1))}\n\n`)
    await until(() => expect(tasks.view.list.value).toEqual([task(1)]))
    expect([url, headers.authorization, headers.accept]).toEqual(['/v1/events', 'client', 'text/event-stream'])
    expect(onRequest).toHaveBeenCalledOnce()
  })
})

describe('other servers\' streams', () => {
  async function setUp() {
    const server = await serve()
    createTestApp({ network: true, action: { endpoint: server.url } })
    return { server, tasks: resource() }
  }

  it.each([
    ['?match_urlpattern=https://example.com/books/:id', '?match_urlpattern=https://example.com/books/:id'],
    ['?match=/teams/:team/books/:id&match=urn:a:b', '?match=/teams/a%26b/books/:id&match=urn:a:b'],
    ['/:team?team=:team', '/a%26b?team=a%26b'],
  ])('keep a colon in the query that names no param: %s', async (given, sent) => {
    const { server, tasks } = await setUp()
    listen(tasks, eventStream(`/hub${given}`), { params: { team: 'a&b' } })
    expect((await accept(server)).url).toBe(`/hub${sent}`)
  })

  it('still name a param that is missing as a whole value', async () => {
    const { tasks } = await setUp()
    expect(listen(tasks, eventStream('/hub?team=:team')).error.value.kind).toBe('request')
    expect(takeLogs()).toEqual([expect.stringContaining('"team"')])
  })

  it('may be Laravel\'s, with `update` events and a mark at the end', async () => {
    const { server, tasks } = await setUp()
    const { error } = listen(tasks, eventStream('/events'))
    const { raw } = await accept(server)
    raw.end(`event: update\ndata: ${JSON.stringify(task(1))}\n\nevent: update\ndata: </stream>\n\n`)
    await accept(server)
    expect([tasks.view.list.value, error.value]).toEqual([[task(1)], null])
  })
})
