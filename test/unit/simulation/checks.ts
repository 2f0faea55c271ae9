import { isDeepStrictEqual } from 'node:util'
import { AbortError, ActionApiError } from 'nuxt-shapestore/runtime'
import { takeLogs } from '../../support/logs'
import { isInfinite } from './queries'
import { nameOf } from './screen'
import { PAGE_SIZE } from './server'

export const rowsIn = data => data?.list ?? [data?.current].filter(Boolean)

/** A broken promise. Shrinking keeps to the same `kind`. */
export class Fault extends Error {
  constructor(readonly kind, detail) {
    super(`${kind}: ${detail}`)
  }
}

/** Leaves out `version`, which an empty reply does not bring. */
const brief = ({ id, slug, title, status }) => `${id ?? slug} (${title}, ${status})`
const inDetail = row => row && [brief(row), row.notes].filter(Boolean).join(' ')
const hasRepeats = values => new Set(values).size < values.length

function checkRows({ setting, server, copiedTitles }, name, rows, team) {
  const shown = `${name} shows ${rows.map(brief).join(', ')}`
  // Titles are unique, so they give away a created row that stands beside its own placeholder.
  const placeholders = rows.filter(row => !row.serial && !copiedTitles.has(row.title))
  const isDoubled = placeholders.some(row => rows.some(other => other !== row && other.title === row.title))
  // Until a rename is known here, nothing tells that what a push or another tab calls by two slugs is one row.
  const mayNotKnow = setting.identifier === 'slug' && (setting.pushes || setting.twoTabs)
  const serials = mayNotKnow ? [] : rows.map(row => row.serial).filter(Boolean)
  const isRepeated = hasRepeats(rows.map(row => row[setting.identifier])) || hasRepeats(serials)
  if (isDoubled || isRepeated) throw new Fault('a row twice', shown)
  const isForeign = row => row.serial && !server.recordOf(row).teams.includes(team)
  if (team && rows.some(isForeign)) throw new Fault('a row of another parent', shown)
}

const isRowOf = ({ server }, row, key) => !!row.serial && server.recordOf(row).keys.includes(key)

function checkEditor(world, { form: { values }, key, typed }) {
  if (values.serial && !isRowOf(world, values, key)) throw new Fault('another row', `the form of ${key}: ${brief(values)}`)
  if (typed && values.title !== typed) throw new Fault('lost text', `the form of ${key} has "${values.title}"`)
}

function checkTab(world, { screen, tasks }) {
  const { setting } = world
  if (screen.editor) checkEditor(world, screen.editor)
  for (const panel of screen.visible()) {
    const { data, loading } = panel.seen
    checkRows(world, nameOf(panel), rowsIn(data), loading ? undefined : panel.ask.value.team)
    const showsOtherRow = !loading && data?.current && !isRowOf(world, data.current, panel.ask.value.key)
    if (showsOtherRow) throw new Fault('another row', `${nameOf(panel)} shows ${brief(data.current)}`)
    if (loading && panel.hadResult) throw new Fault('loading again', nameOf(panel))
    panel.hadResult = !loading && !!data
  }
  checkRows(world, 'the model', screen.store.view.list.value)
  if (setting.local && tasks.view.list.value.length) throw new Fault('a leak', 'the app has a local instance\'s rows')
}

/** Nothing of the last user is on any screen, or in storage. */
export function checkLoggedOut({ tabs, stored }) {
  const shown = tabs.flatMap(({ screen }) => [
    ...screen.store.view.list.value,
    ...screen.visible().flatMap(({ seen }) => rowsIn(seen.data)),
    ...screen.editor?.form.values.title ? [screen.editor.form.values] : [],
  ])
  if (shown.length) throw new Fault('a leak', `after a logout, a tab shows ${shown.map(brief)}`)
  if ([...stored.values()].join().includes('serial')) throw new Fault('a leak', 'after a logout, rows are stored')
}

/** What must hold at every step. */
export function checkStep(world) {
  const { tabs, failures } = world
  tabs.forEach(tab => checkTab(world, tab))
  const odd = failures.splice(0).find(error => !(error instanceof ActionApiError || error instanceof AbortError))
  if (odd) throw new Fault('a write failed by itself', odd.stack)
  const [logged] = takeLogs()
  if (logged) throw new Fault('something was logged', logged)
}

function compare(panel, shown, expected) {
  if (isDeepStrictEqual(shown, expected)) return
  const lines = [nameOf(panel), `shows    ${JSON.stringify(shown)}`, `expected ${JSON.stringify(expected)}`]
  throw new Fault('a wrong screen', lines.join('\n  '))
}

function checkMissingRow({ network, server, setting }, panel) {
  const { team, key } = panel.ask.value
  const { data, error } = panel.seen
  const path = `${team ? `/teams/${team}` : ''}/tasks/${key}`
  // A late push may bring a deleted row back, until the next read finds it gone.
  const isKnownDeleted = network.confirmedDeletes.has(path) && !setting.pushes
  const followsRename = !!data?.current && data.current[setting.identifier] !== key
    && server.recordOf(data.current).keys.includes(key)
  // A failed refetch leaves the last row on show, beside the error.
  const mayShowRow = !isKnownDeleted && (followsRename || error?.status === 404)
  if (!mayShowRow) compare(panel, inDetail(data?.current), undefined)
  if (error) compare(panel, error.status, 404)
}

function checkMissingPage(panel) {
  const { data, error } = panel.seen
  if (data) compare(panel, { rows: data.list.map(brief), error: error?.message }, { rows: [], error: undefined })
  else compare(panel, error?.status, 404)
}

/** Whole pages from the start. How many depends on how short the list was at each refetch. */
function checkPages({ server }, panel) {
  const { team, query } = panel.ask.value
  const { data, hasNext } = panel.seen
  const all = server.matching(team, query)
  const pages = Math.max(1, Math.ceil(rowsIn(data).length / PAGE_SIZE))
  const expected = all.slice(0, pages * PAGE_SIZE).map(brief)
  compare(panel, { rows: data?.list.map(brief), hasNext }, { rows: expected, hasNext: expected.length < all.length })
}

/** A plain list is not refetched, so nothing tells it in which order the server took creates that overlapped. */
function withCreatedInOrder(server, rows) {
  const rank = row => server.recordOf(row)?.created ? row.serial : 0
  return rows?.toSorted((left, right) => rank(left) - rank(right))
}

function checkPanel(world, panel) {
  const { server, setting } = world
  const { kind, team, key, query } = panel.ask.value
  const { data, error, loading } = panel.seen
  if (loading || panel.query.fetching.value) throw new Fault('never done', `${nameOf(panel)} waits for no request`)

  const { status, body, headers } = server.handle({ method: 'GET', params: { team, key }, query })
  if (status === 404) return kind === 'row' ? checkMissingRow(world, panel) : checkMissingPage(panel)
  compare(panel, error?.message, undefined)
  if (kind === 'row') return compare(panel, inDetail(data?.current), inDetail(body))
  if (setting.meta) compare(panel, data?.meta, { total: Number(headers['x-total']) })
  if (isInfinite({ kind })) return checkPages(world, panel)
  const rows = kind === 'plain' ? withCreatedInOrder(server, data?.list) : data?.list
  compare(panel, rows?.map(brief), body.map(brief))
}

/** A form whose row still has the form's name for it, and whose read has not failed, has the server's other fields. */
function checkUntouched({ server, setting }, { form: { values, error }, key }) {
  const { row, deleted } = (values.serial && server.recordOf(values)) || {}
  if (!row || deleted || error.value || row[setting.identifier] !== values[setting.identifier]) return
  if (values.status !== row.status) throw new Fault('a wrong form', `the form of ${key} says ${values.status}`)
}

/** What must hold once all is quiet: each query on screen shows what the server would answer. */
export function checkTruth(world) {
  if (world.writes.size) throw new Fault('never done', 'a write waits for no request')
  for (const { screen } of world.tabs) {
    screen.visible().forEach(panel => checkPanel(world, panel))
    if (screen.editor) checkUntouched(world, screen.editor)
  }
}
