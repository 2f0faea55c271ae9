import { EVENTS } from '@harlem/core'
import type { EventPayload } from '@harlem/core'
import type { ActionApp } from '../action/host'
import { AbortError, messageOf } from '../base/errors'
import type { Fetch } from '../http/send'
import type { App } from '../store/app'
import type { TriggerEvent } from '../store/triggers'

/** A start and its end share a `groupId`. */
export interface Moment {
  title: string
  subtitle: string
  data: object
  groupId?: number
  logType?: 'error' | 'warning'
}

/** Reports each mutation, each action's start and end, and each request and its reply. */
export function watchTimeline(app: App, report: (moment: Moment) => void): void {
  const calls: { title: string, payload: unknown, groupId: number }[] = []
  let groups = 0

  function endCall(title: string, payload: unknown): number | undefined {
    const index = calls.findIndex(call => call.title === title && Object.is(call.payload, payload))
    return index < 0 ? undefined : calls.splice(index, 1)[0]!.groupId
  }

  function on(event: string, listener: (title: string, data: TriggerEvent) => void): void {
    app.harlem.on(event, (payload?: EventPayload<TriggerEvent>) => {
      if (payload) listener(`${payload.store}.${payload.data.name}`, payload.data)
    })
  }

  on(EVENTS.mutation.success, (title, { payload }) => report({ title, subtitle: 'mutation', data: { value: payload } }))
  on(EVENTS.mutation.error, (title, { payload }) => {
    report({ title, subtitle: 'mutation refused', data: { value: payload }, logType: 'error' })
  })
  on(EVENTS.action.before, (title, { payload }) => {
    groups++
    calls.push({ title, payload, groupId: groups })
    report({ title, subtitle: 'started', data: { input: payload }, groupId: groups })
  })
  on(EVENTS.action.success, (title, { payload, result }) => {
    report({ title, subtitle: 'succeeded', data: { result }, groupId: endCall(title, payload) })
  })
  on(EVENTS.action.error, (title, { payload, result }) => {
    const ending = { title, data: { error: messageOf(result) }, groupId: endCall(title, payload) }
    if (result instanceof AbortError) report({ ...ending, subtitle: 'aborted', logType: 'warning' })
    else report({ ...ending, subtitle: 'failed', logType: 'error' })
  })

  // Harlem hears of calls, but a call may send no request, or several.
  function observe(title: string, data: object, reply: Promise<{ status: number }>): void {
    groups++
    const request = { title, groupId: groups }
    report({ ...request, subtitle: 'sent', data })
    reply.then(
      ({ status }) => {
        report({ ...request, subtitle: `${status}`, data: { status }, logType: status < 300 ? undefined : 'error' })
      },
      error => report({ ...request, subtitle: 'no reply', data: { error: messageOf(error) }, logType: 'warning' }),
    )
  }

  const { fetch } = app
  const observed: Fetch = (url, init) => {
    const sent = fetch(url, init)
    observe(`${init.method} ${url}`, { body: init.body }, sent)
    return sent
  }
  const onInvoke: ActionApp['onInvoke'] = ({ url, query, body }, exchange) =>
    observe(url, { query, body }, exchange.then(({ response, error }) => response ?? Promise.reject(error)))
  Object.assign(app, { fetch: observed, onInvoke })
}
