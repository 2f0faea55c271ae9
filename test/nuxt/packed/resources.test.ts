import { describe, expect, test } from 'vitest'
import { useBrowser, useServer } from '../../support/visit.ts'

const site = useServer('site')
const visit = useBrowser()

const open = { id: 1, title: 'First', body: 'Text', publishedAt: 2026 }

describe('a resource', () => {
  test('renders its meta, its detail and field errors on the server, and hydrates with no request', async () => {
    const { rendered, shown, sent } = await visit(`${site.url}/posts`)

    expect(rendered).toEqual({
      list: [{ id: 1, title: 'First' }],
      totals: ['12', 'NaN'],
      open,
      fields: [['http', { title: ['Taken'] }], ['request', { title: ['Blank'] }]],
    })
    expect(await shown()).toEqual(rendered)
    expect(await sent()).toEqual([])
  })

  test('renders the newest of a related row in its copies, and keeps them in step after hydration', async () => {
    const { rendered, shown, sent, click } = await visit(`${site.url}/related`)
    expect(rendered).toEqual(['First', 'Second'])
    expect(await shown()).toEqual(rendered)

    await click('Edit')
    expect(await shown()).toEqual(['Edited', 'Second'])
    expect(await sent()).toEqual([])
  })

  test('keeps the detail in step with the list after hydration', async () => {
    const { click, shown } = await visit(`${site.url}/posts`)
    await click('Edit')
    expect(await shown()).toMatchObject({ list: [{ title: 'Edited' }], open: { ...open, title: 'Edited' } })

    await click('Refresh')
    await expect.poll(shown).toMatchObject({ list: [{ title: 'First' }], open })
  })
})
