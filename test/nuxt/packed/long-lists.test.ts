import { expect, test } from 'vitest'
import { useBrowser, useServer } from '../../support/visit.ts'

const site = useServer('site')
const visit = useBrowser()
const expected = async () => ({ list: await (await fetch(`${site.url}/api/long`)).json(), isShared: true })

test('a long list is packed into the page, and hydrates with no request', async () => {
  const { page, rendered, shown, sent } = await visit(`${site.url}/cached/never/long`)

  expect((await page.textContent('#__NUXT_DATA__')).match(/"id\\?"/g).length).toBeLessThan(5)
  expect([rendered, await shown()]).toEqual([await expected(), await expected()])
  expect(await sent()).toEqual([])
})

test('a long list in an extracted payload hydrates, and can be navigated to, with no request', async () => {
  const direct = await visit(`${site.url}/cached/swr/long`)
  const linked = await visit(`${site.url}/plain`)
  await linked.navigate('/cached/swr/long')

  for (const { shown, sent } of [direct, linked]) {
    expect(await shown()).toEqual(await expected())
    expect(await sent()).toEqual([])
  }
})
