import { join } from 'node:path'
import { build } from 'esbuild'
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest'
import { browserFetch } from '../../../src/runtime/http/csrf'
import { send } from '../../../src/runtime/http/send'
import { launchChromium } from '../../support/chromium.js'
import { serve } from '../../support/server'

const SIZE = 5_000_000

const ENTRY = `
  import { ofetch } from 'ofetch'
  import { browserFetch } from './csrf'
  import { send } from './send'

  window.controller = new AbortController()
  window.upload = async ({ url = '/files', timeout, credentials, client, form, ...options }) => {
    const progress = []
    const file = new Blob(['a'.repeat(${SIZE})])
    const body = form ? new FormData() : file
    if (form) body.append('file', file)
    const { response, error } = await send({ url, method: 'POST', headers: { 'x-own': '1' }, query: {}, body, timeout }, {
      label: 'files.add', retry: 0, needsJson: true, signals: [controller.signal],
      fetch: (url, init) => browserFetch(url, { credentials, ...init }),
      client: client && ofetch.create({ ...client, onResponse: ({ response }) => void (response._data.seen = true) }),
      onUploadProgress: step => progress.push(step),
      ...options,
    }).catch(reason => ({ error: { reason } }))
    return { progress, status: response?.status, data: response?.data, id: response?.headers.get('x-id'), error: error && { ...error } }
  }`

const csrf = { cookie: 'csrf', header: 'x-csrf' }
let browser
let scripts: Map<string, string>

beforeAll(async () => {
  const stdin = { contents: ENTRY, resolveDir: join(import.meta.dirname, '../../../src/runtime/http') }
  const { outputFiles } = await build({ stdin, bundle: true, splitting: true, format: 'esm', outdir: '/', write: false })
  scripts = new Map(outputFiles.map(({ path, text }) => [path, text]))
  browser = await launchChromium()
}, 60_000)

afterAll(() => browser.close())

async function open(answer) {
  const typed = (text, type) => new Response(text, { headers: { 'content-type': type, 'set-cookie': 'csrf=token' } })
  const server = await serve((request) => {
    if (request.method !== 'GET') return answer(request)
    if (scripts.has(request.path)) return typed(scripts.get(request.path), 'text/javascript')
    return typed('<script type="module" src="/stdin.js"></script>', 'text/html')
  })
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  await page.goto(server.url)
  const upload = (options = {}) => page.evaluate(options => window.upload(options), options)
  return { server, page, upload, posts: () => server.requests.filter(({ method }) => method === 'POST') }
}

/** A server on another origin, which lets any page in. */
function serveOther() {
  return serve(({ headers }) => Response.json({}, {
    headers: { 'access-control-allow-origin': headers.origin, 'access-control-allow-headers': 'x-own,x-csrf', 'access-control-allow-credentials': 'true' },
  }))
}

it('an upload reports its progress, with code that loads on first use', async () => {
  const { upload, server, posts } = await open(() => Response.json({ id: 1 }, { status: 201, headers: { 'x-id': '1' } }))
  const isLoaded = () => server.requests.some(({ path }) => path.startsWith('/upload'))
  expect(isLoaded()).toBe(false)
  const { progress, ...reply } = await upload({ csrf })
  expect([isLoaded(), progress.at(-1), reply]).toEqual([true, { loaded: SIZE, total: SIZE }, { status: 201, data: { id: 1 }, id: '1' }])
  expect([posts()[0].text.length, posts()[0].headers]).toMatchObject([SIZE, { 'x-own': '1', 'x-csrf': 'token', 'cookie': 'csrf=token' }])
})

it('an upload goes through a client', async () => {
  const { upload, posts } = await open(() => ({ id: 1 }))
  const { progress, data } = await upload({ csrf, form: true, client: { baseURL: '/api', headers: { 'x-client': '1' } } })
  expect([progress.at(-1).loaded > SIZE, data]).toEqual([true, { id: 1, seen: true }])
  expect(posts()).toMatchObject([{ path: '/api/files', headers: { 'x-client': '1', 'x-csrf': 'token', 'content-type': expect.stringContaining('boundary') } }])
})

it.each([
  ['no body', () => undefined, {}, { status: 204, error: undefined }],
  ['a refusal', () => Response.json({ errors: { file: ['Too large'] } }, { status: 422 }), {}, { error: { kind: 'http', fields: { file: ['Too large'] } } }],
  ['a broken connection', ({ raw }) => void raw.destroy(), {}, { error: { kind: 'network' } }],
  ['no reply in time', () => new Promise(() => {}), { timeout: 200 }, { error: { kind: 'timeout' } }],
  ['a reply without end', ({ raw }) => void raw.writeHead(200, { 'content-type': 'application/json' }).write(' '.repeat(100_000)), { maxBytes: 1000 }, { error: { kind: 'limit' } }],
])('an upload that meets %s ends as any call', async (_, answer, options, expected) => {
  expect(await (await open(answer)).upload(options)).toMatchObject(expected)
})

it('an upload is sent whole again on a retry', async () => {
  const statuses = [503, 200]
  const { upload, posts } = await open(() => Response.json({}, { status: statuses.shift() }))
  expect((await upload({ retry: 1 })).status).toBe(200)
  expect(posts().map(({ text }) => text.length)).toEqual([SIZE, SIZE])
})

it('an abort closes an upload\'s connection', async () => {
  const closed = Promise.withResolvers()
  const { upload, page } = await open(async ({ raw }) => {
    raw.on('close', closed.resolve)
    await page.evaluate(() => window.controller.abort('stop'))
    await closed.promise
  })
  expect((await upload()).error).toEqual({ reason: 'stop' })
  await closed.promise
})

it('an upload has cookies as `credentials` says, and no CSRF token for another origin', async () => {
  const [{ upload, posts }, other] = [await open(() => ({})), await serveOther()]
  await upload({ credentials: 'omit' })
  await upload({ url: other.url, csrf })
  await upload({ url: other.url, csrf, credentials: 'include' })
  const sent = [...posts(), ...other.requests.filter(({ method }) => method === 'POST')]
  expect(sent.map(({ headers }) => [headers.cookie, headers['x-csrf']])).toEqual([[undefined, undefined], [undefined, undefined], ['csrf=token', undefined]])
})

it('an upload with a CSRF token fails if it is redirected to another origin', async () => {
  const other = await serveOther()
  const { upload } = await open(() => Response.redirect(other.url, 307))
  expect((await upload({ csrf })).error.kind).toBe('network')
})

it('without XMLHttpRequest, an upload is sent as usual', async () => {
  const { url } = await serve(({ text }) => ({ text }))
  const onUploadProgress = vi.fn()
  const options = { label: 'files.add', fetch: browserFetch, retry: 0, signals: [], needsJson: true, onUploadProgress }
  const { response } = await send({ url, method: 'POST', headers: {}, query: {}, body: new Blob(['a']) }, options)
  expect([response.data, onUploadProgress.mock.calls]).toEqual([{ text: 'a' }, []])
})
