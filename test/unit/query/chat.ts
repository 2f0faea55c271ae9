import { useStoreInfiniteQuery } from 'nuxt-shapestore/runtime'
import { connect } from '../live/connect'
import { mount, setUp, someTasks } from '../truth/tasks'

export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index)

/** Three rows a page, oldest first. With no cursor it gives the latest. */
function chatPage(all, { before, after, status }) {
  const rows = all.filter(row => !status || status === 'all' || row.status === status)
  const page = after
    ? rows.filter(({ id }) => id > after).slice(0, 3)
    : rows.filter(({ id }) => !before || id < before).slice(-3)
  const headers = { older: String(page[0] !== rows[0]), newer: String(page.at(-1) !== rows.at(-1)) }
  return Response.json(page, { headers })
}

export const previous = (rows, headers) => headers.get('older') === 'true' && { query: { before: rows[0].id } }
export const next = (rows, headers) => headers.get('newer') === 'true' && { query: { after: rows.at(-1).id } }
export const byNumber = (rows, _, page) => rows.length === 3 && { query: { page: page + 1 } }
export const byOffset = (rows, _, page) => rows.length === 3 && { query: { offset: page * 3 } }

export async function open(define, options, { query = {}, isChat = true } = {}) {
  const setting = await setUp(define, { tables: { '/tasks': someTasks(12) } })
  const { api, tasks, arrived } = setting
  const rows = api.tables['/tasks']
  if (isChat) api.on('GET /tasks', request => chatPage(rows, request.query))
  const list = mount(() => useStoreInfiniteQuery(tasks, 'list', { query }, options))
  const live = connect(tasks)
  await arrived()
  api.takeReads()
  const push = row => (rows.push(row), live.upsert(row))
  return { ...setting, list, live, rows, push }
}
