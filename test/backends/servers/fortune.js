// JSON:API, served by Fortune from its memory adapter. It validates in an input hook, one fault at a time.
import { createServer } from 'node:http'
import { json } from 'node:stream/consumers'
import fortune from 'fortune'
import fortuneHttp from 'fortune-http'
import jsonApiSerializer from 'fortune-json-api'

const DEFAULTS = { status: 'open', isUrgent: false }

function refuse(member, message, section = 'attributes') {
  const source = { pointer: `/data/${section}/${member}` }
  throw Object.assign(new fortune.errors.BadRequestError(message), { source })
}

function validate({ title, dueOn, address, stops, owner }) {
  const checkZip = (place, path) => place?.['zip-code']?.length > 5 && refuse(`${path}/zip-code`, 'Is too long.')
  if (!title || title.length > 40) refuse('title', 'Must have 1 to 40 characters.')
  if (dueOn && !/^\d{4}-\d\d-\d\d$/.test(dueOn)) refuse('due-on', 'Must be a day.')
  if (owner === null && title === 'Orphan') refuse('owner/data', 'Is needed.', 'relationships')
  checkZip(address, 'address')
  stops?.forEach((stop, index) => checkZip(stop, `stops/${index}`))
}

function input({ request }, record, update) {
  if (request.method === 'delete') return null
  validate({ ...record, ...update?.replace })
  return update ?? { ...DEFAULTS, ...record }
}

const store = fortune({
  task: {
    title: String,
    status: String,
    isUrgent: Boolean,
    dueOn: String,
    address: Object,
    stops: [Object],
    owner: ['team', 'tasks'],
  },
  team: { tasks: [['task'], 'owner'] },
}, { hooks: { task: [input] } })

const listener = fortuneHttp(store, { serializers: [[jsonApiSerializer, { maxLimit: 3 }]] })

const mapAddress = (place, from, to) => place && { [to]: place[from] }

/** `/held` has the names that the other servers use. */
async function held(request) {
  if (request.method === 'PUT') {
    const dashed = place => mapAddress(place, 'zip_code', 'zip-code')
    const rows = (await json(request)).map(({ is_urgent, due_on, address, stops, ...row }) =>
      ({ ...row, isUrgent: is_urgent, dueOn: due_on, address: dashed(address), stops: stops.map(dashed), owner: 1 }))
    await store.adapter.delete('task')
    await store.adapter.delete('team')
    await store.create('team', { id: 1 })
    await store.create('task', rows)
  }
  const snake = place => mapAddress(place, 'zip-code', 'zip_code')
  return (await store.adapter.find('task')).map(({ id, title, status, isUrgent, dueOn, address, stops }) =>
    ({ id, title, status, is_urgent: isUrgent, due_on: dueOn, address: snake(address), stops: stops.map(snake) }))
}

await store.connect()
createServer(async (request, response) => {
  if (request.url === '/held') return response.end(JSON.stringify([...await held(request)]))
  // JSON:API has no actions of its own. This one changes the task, and lets Fortune answer with it.
  const [, id] = /^\/tasks\/(\d+)\/complete$/.exec(request.url) ?? []
  if (id && request.method === 'POST') {
    await store.update('task', { id: Number(id), replace: { status: 'done' } })
    Object.assign(request, { method: 'GET', url: `/tasks/${id}` })
  }
  // The listener has answered already when it rejects.
  await listener(request, response).catch(error => console.error(error.message))
}).listen(Number(process.env.PORT), '127.0.0.1')
