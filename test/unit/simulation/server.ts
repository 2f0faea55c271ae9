import { teamsOf } from './setting'

export const FIRST_ROWS = 7
export const PAGE_SIZE = 3
export const WORDS = ['red', 'blue', 'green']
export const STATUSES = ['open', 'done']

const NOT_FOUND = { status: 404, body: { message: 'Not found' } }

/**
 * The truth. A record is a row and the teams that have it. Its `serial` never changes and is never given twice, so it
 * tells rows apart whatever their identifiers are. `onChange` hears of each change, once for each team.
 */
export function createServer(setting, onChange) {
  const { identifier } = setting
  const teams = teamsOf(setting)
  const records = []
  const counters = new Map()

  function insert(owners, fields) {
    const counter = setting.parents === 'own' ? owners[0] : 'all'
    const number = (counters.get(counter) ?? 0) + 1
    counters.set(counter, number)
    const key = identifier === 'slug' ? `task-${number}` : number
    const row = { [identifier]: key, serial: records.length + 1, version: 1, ...fields }
    records.push({ row, teams: owners, keys: [key], created: number > FIRST_ROWS, deleted: false })
    return records.at(-1)
  }

  for (let index = 0; index < FIRST_ROWS; index++) {
    const fields = () => ({ title: `${WORDS[index % 3]} #${records.length + 1}`, status: STATUSES[index % 2] })
    const isCommon = index > 1 || setting.parents === 'none'
    if (setting.parents === 'own') teams.forEach(team => insert([team], fields()))
    else insert(isCommon ? teams : [teams[index]], fields())
  }

  const everOf = team => records.filter(record => record.teams.includes(team))
  const liveOf = team => everOf(team).filter(record => !record.deleted)
  const find = (team, key) => liveOf(team).find(({ row }) => String(row[identifier]) === String(key))
  const inFull = row => setting.detail ? { notes: `On #${row.serial}`, ...row } : row
  const inBrief = ({ notes: _, ...row }) => row

  /** Every row that fits a query, on whichever page. */
  function matching(team, { status, q, sort }) {
    const rows = liveOf(team).map(record => record.row)
      .filter(row => !status || row.status === status)
      .filter(row => !q || row.title.includes(q))
    return sort ? rows.sort((left, right) => left.title < right.title ? -1 : 1) : rows
  }

  function list(team, query) {
    const all = matching(team, query)
    const rest = all.filter(row => row.serial > Number(query.after ?? 0))
    const start = query.page ? (query.page - 1) * PAGE_SIZE : Number(query.offset ?? 0)
    const end = start + Number(query.limit ?? Infinity)
    const rows = rest.slice(start, end)
    if (query.page > 1 && !rows.length) return NOT_FOUND
    const headers = { 'x-total': String(all.length), 'x-after': end < rest.length ? String(rows.at(-1).serial) : '' }
    return { status: 200, body: rows.map(inBrief), headers }
  }

  /** A rename is told as the end of one row, and another. */
  function announce(record, formerKey = record.row[identifier]) {
    const key = record.row[identifier]
    const removed = record.deleted || formerKey !== key ? formerKey : undefined
    const row = record.deleted ? undefined : inFull(record.row)
    record.teams.forEach(team => onChange({ team, serial: record.row.serial, row, removed }))
  }

  function create(team, fields) {
    const record = insert([team], fields)
    announce(record)
    return { status: 201, body: setting.emptyCreates ? undefined : inFull(record.row) }
  }

  function update(record, fields) {
    const formerKey = record.row[identifier]
    record.row = { ...record.row, ...fields, version: record.row.version + 1 }
    record.keys.push(record.row[identifier])
    announce(record, formerKey)
    const isSilent = setting.emptyUpdates && !fields.slug
    return isSilent ? { status: 204 } : { status: 200, body: inFull(record.row) }
  }

  function remove(record) {
    record.deleted = true
    announce(record)
    return { status: 204 }
  }

  function handle({ method, params: { team, key }, query = {}, body }) {
    if (key === undefined) return method === 'GET' ? list(team, query) : create(team, body)
    const record = find(team, key)
    if (!record) return NOT_FOUND
    if (method === 'GET') return { status: 200, body: inFull(record.row) }
    return method === 'DELETE' ? remove(record) : update(record, body)
  }

  return { handle, matching, everOf, liveOf, recordOf: row => records[row.serial - 1] }
}
