import { describe, expect, it } from 'vitest'
import { book, raw, SET_LIST, shopWith } from '../action/bookshop'

const jsonOf = title => JSON.stringify([book(1, { title })])
const utf16 = title => Buffer.from(jsonOf(title), 'utf16le')
const bytes = title => Buffer.from(jsonOf(title), 'latin1')

async function titleIn(body, charset?) {
  const { run } = await shopWith('get', '/books', SET_LIST, raw(body, `application/json${charset ? `; charset=${charset}` : ''}`))
  return (await run()).list[0].title
}

describe('valid UTF-8', () => {
  it.each(['utf8mb4', 'utf8mb3', 'UTF_8', 'cp65001', 'binary', 'ISO-8859-1', 'latin-1', 'us-ascii', 'windows-1251', 'Shift_JIS', 'utf-16'])('labelled %s is UTF-8', async (charset) => {
    expect(await titleIn(jsonOf('Zoë 😀'), charset)).toBe('Zoë 😀')
  })

  it.each([undefined, 'utf-8', 'iso-8859-1'])('may hold U+FFFD itself, labelled %s', async (charset) => {
    expect(await titleIn(jsonOf('Zoë \uFFFD'), charset)).toBe('Zoë \uFFFD')
  })
})

it.each([
  ['ISO-8859-1', bytes('Zoë'), 'Zoë'],
  ['latin-1', bytes('Zoë'), 'Zoë'],
  ['windows-1252', bytes('\x80 \x93a\x94'), '€ “a”'],
  ['windows-1251', bytes('\xC4\xE0'), 'Да'],
  ['Shift_JIS', bytes('\x93\xFA\x96\x7B'), '日本'],
  ['ISO-2022-JP', jsonOf('?').replace('?', '\x1B$BF|\x1B(B'), '日'],
  ['utf-16', utf16('ASCII'), 'ASCII'],
  ['utf-16', utf16('Zoë').swap16(), 'Zoë'],
  [undefined, utf16('Zoë'), 'Zoë'],
])('true %s is read as that', async (charset, body, title) => {
  expect(await titleIn(body, charset)).toBe(title)
})

it('damaged text labelled utf8mb4 is refused', async () => {
  await expect(titleIn(bytes('Zoë'), 'utf8mb4')).rejects.toMatchObject({ kind: 'parse', message: expect.stringContaining('not text in its charset') })
})

it.each(['application/json', 'application/json; charset=klingon'])('a refusal with a damaged character, as %s, keeps its message', async (type) => {
  const { fails } = await shopWith('post', '/books', [], raw(Buffer.from('{"message":"Zoë is taken"}', 'latin1'), type, { status: 409 }))
  expect((await fails()).message).toContain('(Zo\uFFFD is taken)')
})
