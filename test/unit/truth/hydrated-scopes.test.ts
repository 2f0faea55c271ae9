import { stringify } from 'devalue'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it } from 'vitest'
import { packSnapshot } from '../../../src/runtime/nuxt/pack'
import { currentApp } from '../../../src/runtime/store/current-app'
import { hydrate } from '../simulation/hydration'
import { resource, task } from './tasks'

it('a page that shows one identifier under two parents hydrates as two rows', async () => {
  const members = resource({ url: '/teams/:team/members' })
  const server = createTestApp()
  server.reply('GET /teams/a/members', [task(7, { title: 'owner' })])
  server.reply('GET /teams/b/members/7', task(7, { title: 'guest' }))
  await members.action.list({ params: { team: 'a' } })
  await members.action.get({ params: { team: 'b', id: 7 } })
  const payload = stringify(packSnapshot(currentApp(), new Map(), {}))

  const browser = createTestApp()
  const titles = () => [members.view.list.value[0].title, members.view.current.value.title]
  expect(hydrate(payload, titles)).toEqual(['owner', 'guest'])
  browser.reply('PATCH /teams/b/members/7', task(7, { title: 'admin' }))
  await members.action.update({ params: { team: 'b', id: 7 }, body: { title: 'admin' } })
  expect(titles()).toEqual(['owner', 'admin'])
})
