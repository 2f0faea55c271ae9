import { once } from 'node:events'
import { gzipSync } from 'node:zlib'
import { ActionApiError } from 'nuxt-shapestore/runtime'
import { describe, expect, it } from 'vitest'
import { book, raw, SET_LIST, shopWith } from '../action/bookshop'

const seed = { list: [book(1)] }
const rows = [book(2, { title: 'Café' })]
const json = JSON.stringify(rows)
const utf16 = text => Buffer.from(text, 'utf16le')
const listing = (answer, request = {}, defaults = {}) => shopWith('get', { url: '/books', retry: 0, ...request }, SET_LIST, answer, { seed, defaults })

describe('a reply', () => {
  it.each([
    ['with a byte-order mark', `\uFEFF${json}`, 'application/json'],
    ['with a byte-order mark and the wrong charset', `\uFEFF${json}`, 'application/json; charset=iso-8859-1'],
    ['in UTF-16 LE with a mark', utf16(`\uFEFF${json}`), 'application/json'],
    ['in UTF-16 BE with a mark', utf16(`\uFEFF${json}`).swap16(), 'application/json'],
    ['in declared UTF-16', utf16(json), 'application/json; charset=UTF-16LE'],
    ['in declared Latin-1', Buffer.from(json, 'latin1'), 'application/json;charset="ISO-8859-1"'],
    ['of a +json type', json, 'application/vnd.api+json; ext="x"'],
    ['labelled text/plain', json, 'text/plain'],
    ['labelled text/html', json, 'text/html'],
    ['with no label', json, undefined],
    ['with blank lines around it', `\r\n${json}\r\n`, 'application/json'],
  ])('%s reads like clean JSON', async (_, body, type) => {
    const { run } = await listing(raw(body, type))
    expect(await run()).toEqual({ list: rows })
  })

  it('may arrive a byte at a time', async () => {
    const { run } = await listing(async ({ raw }) => {
      for (const byte of Buffer.from(json)) await new Promise(resolve => raw.write(Buffer.of(byte), resolve))
      raw.end()
    })
    expect(await run()).toEqual({ list: rows })
  })

  it.each([
    ['a login page', '<!doctype html><title>Sign in</title>', 'text/html; charset=utf-8', '(text/html; charset=utf-8) is markup, not JSON'],
    ['JSON cut short', json.slice(0, -9), 'application/json', '(application/json) is not valid JSON'],
    ['JSON with a warning before it', `Warning: x\n${json}`, undefined, '(no content type) is not valid JSON: Unexpected token \'W\''],
    ['JSON with a trailing comma', '[\n{"id":1,}]', 'application/json', '(line 2 column 9)'],
    ['JSON with NaN', '[{"id": NaN}]', 'application/json', '"id": NaN'],
    ['JSON with a comment', `// rows\n${json}`, 'application/json', '// rows'],
    ['JSON with a stray byte', Buffer.concat([Buffer.from('["'), Buffer.of(0xFF), Buffer.from('"]')]), 'application/json', 'is not text in its charset'],
    ['Latin-1 that is not declared', Buffer.from(json, 'latin1'), 'application/json', 'is not text in its charset'],
    ['in an unknown charset', json, 'application/json; charset=klingon', 'charset=klingon) is not text in its charset'],
    ['empty', '', 'application/json', 'is empty, where JSON was expected'],
  ])('that is %s is a parse error that says so', async (_, body, type, text) => {
    const { fails } = await listing(raw(body, type))
    const error = await fails()
    expect(error).toMatchObject({ name: 'ActionApiError', kind: 'parse', status: 200, message: expect.stringContaining(text) })
    expect(error.message).toMatch(/^books\.run: the reply .{20,220}$/)
  })

  it('that does not parse keeps its text, and the parser\'s error as the cause', async () => {
    const { fails } = await listing(raw('[{', 'application/json'))
    expect(await fails()).toMatchObject({ data: '[{', statusText: 'OK', cause: expect.any(SyntaxError) })
  })

  it.each([['with a transform', { ...SET_LIST, transform: reply => reply.data }], ['with no commit', []]])('cut short and labelled text/plain is a parse error for an action %s', async (_, commits) => {
    const { fails } = await shopWith('post', '/books', commits, raw(json.slice(0, -9), 'text/plain'), { seed })
    expect(await fails()).toMatchObject({ kind: 'parse', message: expect.stringContaining('text/plain') })
  })

  it('that is an error is its own cause', async () => {
    const { fails } = await listing(Response.json({ message: 'No' }, { status: 400 }))
    expect((await fails()).cause).toEqual({ message: 'No' })
  })

  it.each([['OK', 'text/plain'], ['[INFO] Started', 'text/plain'], ['a,b\n1,2', 'text/csv'], ['<a/>', 'application/xml'], ['pong', undefined]])('with the text %j is given as it is to an action with no commit', async (text, type) => {
    const { run } = await shopWith('get', '/export', [], raw(text, type))
    expect(await run()).toBe(text)
  })

  it.each(['image/png', 'text/csv', 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet'])('of bytes labelled %s is a Blob to an action with no commit', async (type) => {
    const { run } = await shopWith('get', '/export', [], raw([0x89, 0xE9, 0], type))
    const blob = await run()
    expect([blob.type, [...await blob.bytes()]]).toEqual([type, [0x89, 0xE9, 0]])
  })

  it('in another format can be read by a transform', async () => {
    const { run } = await shopWith('get', '/books', { ...SET_LIST, transform: text => text.split(',').map(id => book(+id)) }, raw('1,2', 'text/csv'))
    expect(await run()).toEqual({ list: [book(1), book(2)] })
  })
})

describe('limits', () => {
  const nested = depth => '['.repeat(depth) + ']'.repeat(depth)

  it('refuse a reply that declares more than 64 MB without waiting for it', async () => {
    const { fails } = await listing(({ raw }) => raw.writeHead(200, { 'content-length': 2 ** 26 + 1 }).write('['))
    expect(await fails()).toMatchObject({ kind: 'limit', status: 200, message: 'books.run: the reply is larger than 67108864 bytes. Ask for less, or raise `maxBytes`.' })
  })

  it('refuse a reply that never ends, and hang up', async () => {
    const { fails, server } = await listing(undefined, {}, { maxBytes: 1000 })
    const failing = fails()
    const { raw } = await server.next()
    raw.write(' '.repeat(1001))
    await once(raw, 'close')
    expect((await failing).kind).toBe('limit')
  })

  it('count bytes after decompression', async () => {
    const body = gzipSync(Buffer.alloc(10_000, ' ').fill(json, 0, Buffer.byteLength(json)))
    const answer = ({ raw }) => raw.writeHead(200, { 'content-encoding': 'gzip' }).end(body)
    expect((await (await listing(answer, { maxBytes: 9999 })).fails()).kind).toBe('limit')
    expect(await (await listing(answer, { maxBytes: 10_000 })).run()).toEqual({ list: rows })
  })

  it('do not apply to the size that a HEAD reports', async () => {
    const { run } = await shopWith('head', '/dump', [], ({ raw }) => raw.writeHead(200, { 'content-length': 2 ** 30 }).end())
    expect(await run()).toBeUndefined()
  })

  it.each([[nested(257), {}], [nested(100_000), {}], [`${'{"a":'.repeat(257)}1${'}'.repeat(257)}`, {}], [nested(4), { maxDepth: 3 }]])('refuse nesting that is too deep (%#)', async (body, request) => {
    const { fails } = await listing(raw(body), request)
    expect(await fails()).toMatchObject({ kind: 'limit', message: expect.stringMatching(/nests deeper than \d+ levels.*`maxDepth`/) })
  })

  it.each([[nested(256), {}], [nested(300), { maxDepth: 300 }], [`["${'['.repeat(300)}"]`, {}]])('let nesting within them pass (%#)', async (body, request) => {
    const { run } = await shopWith('get', { url: '/tree', ...request }, [], raw(body))
    expect(JSON.stringify(await run())).toBe(body)
  })
})

describe('an error body', () => {
  it.each([
    ['problem+json', { type: 'about:blank', title: 'Conflict', detail: 'The title is taken.' }, 'The title is taken'],
    ['problem+json with only a title', { title: 'Out of credit' }, 'Out of credit'],
    ['h3\'s', { error: true, url: 'http://internal/books', statusCode: 409, statusMessage: 'Server Error', message: 'Taken' }, 'Taken'],
    ['a plain message', { message: 'Taken' }, 'Taken'],
    ['a list of messages', { message: ['title is short', 'id is odd'], error: 'Bad Request' }, 'title is short; id is odd'],
    ['a nested error', { error: { code: 1, message: 'Taken' } }, 'Taken'],
    ['a list of errors', { errors: [{ detail: 'Taken' }, { message: 'Short' }] }, 'Taken; Short'],
    ['a list of details', { detail: [{ loc: ['title'], msg: 'Field required' }] }, 'Field required'],
    ['one with no text', { code: 1, message: 5 }, 'Conflict'],
  ])('that is %s is in data, and its text in the message', async (_, data, text) => {
    const { fails } = await listing(raw(JSON.stringify(data), 'application/problem+json', { status: 409 }))
    const error = await fails()
    expect(error).toBeInstanceOf(ActionApiError)
    expect(error).toMatchObject({ kind: 'http', status: 409, statusText: 'Conflict', data, message: `books.run: the server answered 409 (${text}). Check what was sent.` })
  })

  it.each([
    ['a page', '<html>Bad gateway at internal</html>', 'Bad Gateway'],
    ['lines of text', 'Upstream\n  is down.\n', 'Upstream is down'],
    ['a long text', 'x'.repeat(10_000), 'x'.repeat(200)],
    ['empty', '', 'Bad Gateway'],
  ])('that is %s gives a short message', async (_, body, text) => {
    const { fails } = await listing(raw(body, 'application/json', { status: 502 }))
    expect(await fails()).toMatchObject({ kind: 'http', data: body || undefined, message: `books.run: the server answered 502 (${text}). Try again later.` })
  })
})

it.each([['before', () => {}], ['during', raw => new Promise(resolve => raw.write('[', resolve))]])('a connection lost %s the reply is a network error with no status and no URL', async (_, begin) => {
  const { fails } = await listing(async ({ raw }) => {
    await begin(raw)
    raw.destroy()
  })
  const error = await fails()
  expect(error).toMatchObject({ kind: 'network', cause: expect.any(Error), message: 'books.run: the connection failed. Check the network and the endpoint.' })
  expect(['status', 'statusText', 'data'].filter(name => name in error)).toEqual([])
})
