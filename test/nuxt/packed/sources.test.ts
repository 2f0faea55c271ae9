import { describe, expect, test } from 'vitest'
import { crowd, render, useBrowser, useServer } from '../../support/visit.ts'

const site = useServer('site')
const visit = useBrowser()

describe('a source over the app\'s own client', () => {
  test('renders on the server, hydrates with no second call, and goes on in the browser', async () => {
    const { visitor, rendered, shown, sent, click } = await visit(`${site.url}/sourced`)
    expect(rendered).toMatchObject({ me: `Bearer ${visitor}`, rows: [[visitor, 'Hello', 2026]] })
    expect(await shown()).toEqual(rendered)
    expect(await sent()).toEqual([])

    await click('Rename')
    await expect.poll(shown).toMatchObject({ me: 'Renamed' })
    await click('Edit')
    await expect.poll(sent).toContain('GET /api/inbox?unread=true')
  })

  test('gives visitors who come at once each their own client and rows', () => crowd(60, async (number) => {
    const name = `visitor-${number}`
    const { shown, html } = await render(`${site.url}/sourced`, { cookie: `visitor=${name}` })
    expect(shown).toMatchObject({ me: `Bearer ${name}`, rows: [[name, 'Hello', 2026]] })
    expect(new Set(html.match(/visitor-\d+/g))).toEqual(new Set([name]))
  }))

  test('puts a failure into the page, and none of the client\'s secrets', async () => {
    const { shown, html } = await render(`${site.url}/sourced`, { cookie: 'visitor=ada' })
    expect(shown.failures).toEqual([
      ['http', expect.stringMatching(/^inbox\.refused: .*403/)],
      ['network', 'inbox.unreachable: the function failed with Error.'],
    ])
    expect(html).not.toContain('server-only-key')
  })
})
