import type { ActionHooks } from 'nuxt-shapestore/runtime'
import { reasonIn, WRITES } from '~/wording'

const noticeShape = shape(f => ({
  /** The method and the URL. */
  write: f.string().meta({ identifier: true }),
  fields: f.array(f.string()),
  title: f.string(),
  reason: f.string(),
  page: f.string(),
}))

/** The writes that have failed, and have not been made good since. */
export const notices = createStore({
  name: 'notices',
  model: ({ many }) => ({ list: many(noticeShape) }),
  view: ({ from, lookup }) => ({ list: from('list'), byWrite: lookup('list') }),
})

/** A write can fail after its page has gone, so it is reported here. A read's failure shows in place of its data. */
export const reportWrite: ActionHooks['post'] = ({ request: { method, url, body }, response }) => {
  const write = `${method} ${url}`
  const wording = WRITES[write.replace(/\d+/, ':id')]
  if (!wording) return

  const fields = Object.keys(body ?? {})
  // With no reply, or only a gateway's, the write may have gone through.
  const status = response?.status ?? 504
  const isUnknown = status === 502 || status === 504
  // The server knows of a change that this page has missed.
  if (status === 404 || status === 412) invalidateTags(['issues', 'people'])

  const isDone = status < 400 || (method === 'DELETE' && status === 404)
  if (isDone) {
    const notice = notices.view.byWrite.value(write)
    if (notice?.fields.every(field => fields.includes(field))) notices.model.list.remove(notice)
    return
  }
  notices.model.list.remove({ write })
  notices.model.list.add({
    write,
    fields,
    title: `${wording.subject} ${isUnknown ? 'may not have been' : 'was not'} ${wording.done}.`,
    reason: isUnknown ? 'No reply came from the server.' : reasonIn(response?.data),
    page: wording.page.replace(':id', url.match(/\d+/)?.[0] ?? ''),
  })
}
