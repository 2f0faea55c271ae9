// A random user and a stranger write to people and to the tasks that embed them. SIM_SEEDS=5000 plays more seeds.
import { createResource, relation, shape, useStoreLive, useStoreQuery } from 'nuxt-shapestore/runtime'
import { createTestApp } from 'nuxt-shapestore/testing'
import { expect, it, vi } from 'vitest'
import { effectScope } from 'vue'
import { createNetwork } from './network'
import { createRandom } from './random'
import { flush, wait } from './world'

const { SIM_SEED, SIM_SEEDS = 100 } = process.env
const seeds = SIM_SEED ? [Number(SIM_SEED)] : Array.from({ length: Number(SIM_SEEDS) }, (_, index) => index + 1)
const IDS = [1, 2, 3, 4]

const brief = shape(f => ({ id: f.number(), version: f.number(), name: f.string() }))
const personShape = shape.extend(brief, f => ({ boss: brief, lastTask: f.object(brief.shape) }))
const owner = shape.extend(brief, () => ({ boss: brief }))
const taskShape = shape.extend(brief, f => ({ owner, steps: f.array(f.object({ doer: brief })) }))

const people = createResource({
  name: 'people',
  url: '/people',
  shape: personShape,
  version: 'version',
  relations: { boss: relation(() => people), lastTask: relation(() => tasks) },
})
const tasks = createResource({
  name: 'tasks',
  url: '/tasks',
  shape: taskShape,
  version: 'version',
  relations: {
    'owner': relation(people, { as: 'ownerId' }),
    'owner.boss': relation(people),
    'steps.doer': relation(people),
  },
})
const STORES = { people, tasks }

/** It keeps identifiers, and embeds rows as they are when it answers. */
function createServer(onChange) {
  const rowsOf = (kind, more) => IDS.map(id => ({ id, version: 1, name: `${kind} ${id}`, ...more(id % 4 + 1) }))
  const tables = {
    people: rowsOf('person', other => ({ boss: other, lastTask: other })),
    tasks: rowsOf('task', other => ({ ownerId: other, steps: [{ doer: 1 }, { doer: other }] })),
  }
  const copy = (table, key) => (({ id, version, name }) => ({ id, version, name }))(tables[table][key - 1])
  const shown = {
    people: ({ boss, lastTask, ...row }) => ({ ...row, boss: copy('people', boss), lastTask: copy('tasks', lastTask) }),
    tasks: ({ ownerId, steps, ...row }) => ({
      ...row,
      owner: { ...copy('people', ownerId), boss: copy('people', tables.people[ownerId - 1].boss) },
      steps: steps.map(({ doer }) => ({ doer: copy('people', doer) })),
    }),
  }

  function handle({ method, params: { table, id }, query, body }) {
    const all = tables[table].map(shown[table])
    if (!id) return { status: 200, body: all.filter(row => !query?.owner || row.owner.name.includes(query.owner)) }
    if (method === 'GET') return { status: 200, body: all[id - 1] }
    const row = tables[table][id - 1]
    Object.assign(row, body, { version: row.version + 1 })
    onChange({ table, row: shown[table](row) })
    return { status: 200, body: shown[table](row) }
  }
  return { handle }
}

const ASKS = [
  { table: 'tasks' },
  { table: 'tasks', query: { owner: 'red' } },
  { table: 'tasks', id: 2 },
  { table: 'people' },
  { table: 'people', id: 1 },
]

/** Every row and copy in some data, as `[table and identifier, name]`. */
function namesIn(table, data) {
  const peopleIn = ({ owner, steps }) => [owner, owner.boss, ...steps.map(({ doer }) => doer)]
  const name = (kind, row) => [`${kind} ${row.id}`, row.name]
  return [data?.list ?? data?.current ?? []].flat().flatMap(row => table === 'people'
    ? [name('people', row), name('people', row.boss), name('tasks', row.lastTask)]
    : [name('tasks', row), ...peopleIn(row).map(person => name('people', person))])
}

async function play(seed) {
  const random = createRandom(`relations ${seed}`)
  const { pick, chance } = random
  const story = []
  const app = createTestApp({ revalidate: true, action: { timeout: 0 } })
  const pushes = []
  const server = createServer(push => pushes.push(push))
  const network = createNetwork(server)
  for (const route of ['GET /:table', 'GET /:table/:id', 'PATCH /:table/:id']) app.reply(route, network.accept)
  const scope = effectScope()
  const sources = {}
  const panels = []
  scope.run(() => Object.keys(STORES).forEach(table => useStoreLive(STORES[table], (source) => {
    sources[table] = source
  })))

  function someWrite() {
    const name = `${pick(['red', 'blue'])} ${story.length}`
    const table = pick(['people', 'tasks'])
    const other = pick(IDS)
    const links = table === 'people' ? [{ boss: other }] : [{ ownerId: other }, { steps: [{ doer: other }] }]
    return { table, id: pick(IDS), body: pick([{ name }, { name }, ...links]) }
  }
  const onExchange = (act, test = () => true) => () => {
    const exchange = pick(network.exchanges.filter(test))
    if (exchange) act(exchange)
    return exchange && `${act.name} ${exchange.request.method} ${exchange.request.url}`
  }
  const isUnsentWrite = ({ request, answer }) => request.method === 'PATCH' && !answer
  const deliver = onExchange(network.deliver)
  function push() {
    const [next] = pushes.splice(random.below(pushes.length), 1)
    if (next) sources[next.table].upsert(next.row)
    return next && `push ${JSON.stringify(next)}`
  }
  function open() {
    const ask = pick(ASKS)
    const [key, call] = ask.id ? ['get', { params: { id: ask.id } }] : ['list', { query: ask.query }]
    panels.push({ ask, ...scope.run(() => useStoreQuery(STORES[ask.table], key, call)) })
    return `open ${JSON.stringify(ask)}`
  }
  function write() {
    const { table, id, body } = someWrite()
    STORES[table].action.update({ params: { id }, body, optimistic: chance(0.8) }).catch(() => {})
    return `write ${JSON.stringify({ table, id, body })}`
  }
  function strangerWrites() {
    const { body, ...params } = someWrite()
    server.handle({ method: 'PATCH', params, body })
    return `someone else writes ${JSON.stringify({ ...params, body })}`
  }
  const moves = [
    open, write, write, write, strangerWrites, push, push, deliver, deliver, deliver, deliver,
    onExchange(network.handle), onExchange(network.handle), onExchange(network.refuse, isUnsentWrite),
    onExchange(network.lose, ({ request }) => request.method === 'PATCH'),
    () => pick(panels).refresh() && 'refresh',
    () => wait(pick([1, 2100])).then(() => 'time passes'),
  ]

  async function step(move) {
    story.push(await move())
    await flush()
    const names = Map.groupBy(panels.flatMap(({ ask, data }) => namesIn(ask.table, data.value)), ([key]) => key)
    const mixed = [...names.values()].filter(group => new Set(group.map(([, name]) => name)).size > 1)
    expect(mixed, [`SIM_SEED=${seed}: two names for one row`, ...story.filter(Boolean)].join('\n')).toEqual([])
  }

  await step(open)
  for (let count = 0; count < 60; count++) await step(pick(moves))
  for (let round = 0; round < 3; round++) {
    while (network.exchanges.length || pushes.length) await step(pick([deliver, push]))
    await wait(2000)
  }
  for (const { ask: { query, ...params }, data } of panels) {
    const { body } = server.handle({ method: 'GET', params, query })
    const heading = `SIM_SEED=${seed}: a wrong screen for ${JSON.stringify({ ...params, query })}`
    expect(data.value.list ?? data.value.current, [heading, ...story.filter(Boolean)].join('\n')).toEqual(body)
  }
  scope.stop()
}

it('no screen shows two names for one row, and every copy ends as the server has it', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] })
  for (const seed of seeds) await play(seed)
}, 120_000 + seeds.length * 500)
