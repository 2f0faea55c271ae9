import { currentApp } from '../../../src/runtime/store/current-app'

/** Functions in place of URLs, as an SDK would offer them. They reach the same network, through the app's script. */
export function sourceFor({ identifier }) {
  async function ask(method, { params, query, body }) {
    const path = [params.team && `teams/${params.team}`, 'tasks', params[identifier]].filter(Boolean).join('/')
    const search = String(new URLSearchParams(query))
    const init = { method, headers: new Headers({ 'content-type': 'application/json' }), body: JSON.stringify(body) }
    const response = await currentApp().fetch(`/${path}${search && `?${search}`}`, init)
    const text = await response.text()
    const content = text ? JSON.parse(text) : undefined
    return response.ok ? { data: content, response } : { error: content, response }
  }

  /** Some clients give the row itself, and throw a refusal. */
  const throwing = method => async (call) => {
    const { data, error, response: { ok, status } } = await ask(method, call)
    if (!ok) throw Object.assign(new Error('Refused'), { status, data: error })
    return data
  }

  return {
    list: call => ask('GET', call),
    get: throwing('GET'),
    create: throwing('POST'),
    update: call => ask('PATCH', call),
    delete: throwing('DELETE'),
  }
}
