import { describe, expect, test } from 'vitest'
import { useBrowser, useServer } from '../../support/visit.ts'

const site = useServer('site')
const visit = useBrowser()

describe('forms', () => {
  test('render on the server with their values, awaited or not, and hydrate with no request', async () => {
    const { html, rendered, shown, sent, received, page } = await visit(`${site.url}/form`)

    for (const value of ['Note 1', '3', '2026-04-03', 'Ann']) expect(html).toContain(`value="${value}"`)
    expect(rendered).toEqual({
      changes: {},
      unawaited: { text: 'Note 2', loading: false },
      failed: { text: '', loading: false, error: 404 },
      listed: { text: 'Banjo', loading: false },
      created: { text: 'New', loading: false },
    })
    expect(await shown()).toEqual(rendered)
    expect(await page.inputValue('[name=title]')).toBe('Note 1')
    expect(await sent()).toEqual([])
    expect((await received()).sort())
      .toEqual(['GET /api/items', 'GET /api/notes/1', 'GET /api/notes/2', 'GET /api/notes/404'])
  })

  test('take what plain inputs write, save it and move on to another row', async () => {
    const { page, click, shown, sent } = await visit(`${site.url}/form`)
    for (const name of ['title', 'stars', 'dueOn']) await page.fill(`[name=${name}]`, '')
    await page.fill('[name=author]', 'Bo')
    await page.check('[value=b]')
    await click('Save')
    expect(await page.textContent('small')).toBe('Give it a title')

    await page.fill('[name=title]', 'New')
    expect((await shown()).changes)
      .toEqual({ title: 'New', stars: null, dueOn: null, author: { name: 'Bo' }, tags: ['a', 'b'] })
    await click('Save')
    await expect.poll(async () => (await shown()).changes).toEqual({})
    expect(await page.inputValue('[name=title]')).toBe('New')

    await click('Next')
    await expect.poll(() => page.inputValue('[name=title]')).toBe('Note 3')
    expect(await sent()).toEqual(['PATCH /api/notes/1', 'GET /api/notes/3'])
  })
})

describe('field', () => {
  async function inTokyo(page) {
    const session = await page.context().newCDPSession(page)
    await session.send('Emulation.setTimezoneOverride', { timezoneId: 'Asia/Tokyo' })
  }

  async function fillIn(page) {
    const texts = { title: 'New', notes: 'More', seats: '7', day: '2026-05-01', startsAt: '2026-05-01T09:30' }
    for (const [name, text] of Object.entries(texts)) await page.fill(`[name=${name}]`, text)
    for (const box of ['[name=isPublic]', '[value=b]', '[name=size][value="2"]']) await page.check(box)
    await page.selectOption('select', 'yard')
  }
  const filledIn = {
    title: 'New',
    notes: 'More',
    seats: 7,
    day: '2026-05-01T00:00:00.000Z',
    startsAt: '2026-05-01T00:30:00.000Z',
    isPublic: true,
    tags: ['a', 'b'],
    size: 2,
    room: 'yard',
  }

  test('shows and reads each input in its own format, and a draft outlasts a reload', async () => {
    const { page, html, shown } = await visit(`${site.url}/fields`, { before: inTokyo })
    for (const value of ['Fair', '3', '2026-04-03']) expect(html).toContain(`value="${value}"`)
    const texts = () => Promise.all(['day', 'startsAt', 'room'].map(name => page.inputValue(`[name=${name}]`)))
    expect([await texts(), (await shown()).changes]).toEqual([['2026-04-03', '2026-04-03T19:00', 'attic'], {}])
    await fillIn(page)
    await page.locator('[name=price]').press('End')
    await page.keyboard.type('2.05')
    expect((await shown()).changes).toEqual({ ...filledIn, price: 12.05 })

    await page.reload()
    await expect.poll(async () => (await shown()).changes).toEqual({ ...filledIn, price: 12.05 })
    expect(await texts()).toEqual(['2026-05-01', '2026-05-01T09:30', 'yard'])
  })

  test('keeps what was entered before hydration', async () => {
    const typed = Promise.withResolvers()
    async function before(page) {
      await inTokyo(page)
      await page.route('**/_nuxt/*.js', route => typed.promise.then(() => route.continue()))
      typed.resolve(page.waitForSelector('button', { state: 'attached' }).then(() => fillIn(page)))
    }
    const { page, shown } = await visit(`${site.url}/fields`, { before })
    await expect.poll(async () => (await shown()).changes).toEqual(filledIn)
    expect([await page.inputValue('[name=seats]'), await page.isChecked('[value=b]')]).toEqual(['7', true])
  })

  test('makes an error of text that the browser cannot parse, and leaves that text', async () => {
    const { page, shown, click } = await visit(`${site.url}/fields`)
    await page.locator('[name=seats]').press('End')
    await page.keyboard.type('e')
    await page.locator('[name=endsOn]').pressSequentially('04')
    await click('Save 1')
    expect((await shown()).errors).toEqual(['seats', 'endsOn'])
    expect(await page.getAttribute('[name=seats]', 'aria-invalid')).toBe('true')
    await page.locator('[name=seats]').press('End')
    await page.keyboard.type('2')
    expect(await shown()).toMatchObject({ changes: { seats: 300 }, errors: ['endsOn'] })
  })

  test('is not needed to keep `3e` from being saved as no number', async () => {
    const { page, sent } = await visit(`${site.url}/form`)
    await page.locator('[name=stars]').press('End')
    await page.keyboard.type('e')
    await page.dispatchEvent('form', 'submit')
    expect(await sent()).toEqual([])
  })
})
