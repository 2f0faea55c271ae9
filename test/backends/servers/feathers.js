// Feathers as its generator sets it up: Koa, and JSON schemas for data and queries that allow no further keys.
import { feathers } from '@feathersjs/feathers'
import { bodyParser, errorHandler, koa, rest } from '@feathersjs/koa'
import { MemoryService } from '@feathersjs/memory'
import { addFormats, Ajv, getValidator, hooks, querySyntax } from '@feathersjs/schema'

const object = (properties, required = []) => ({ type: 'object', additionalProperties: false, properties, required })
const address = object({ zip_code: { type: 'string', maxLength: 5 } }, ['zip_code'])
const fields = {
  title: { type: 'string', minLength: 1, maxLength: 40 },
  status: { type: 'string', enum: ['open', 'waiting', 'done'] },
  is_urgent: { type: 'boolean' },
  due_on: { type: 'string', format: 'date', nullable: true },
  address: { ...address, nullable: true },
  stops: { type: 'array', items: address },
}
const DEFAULTS = { status: 'open', is_urgent: false, due_on: null, address: null, stops: [] }

const forData = addFormats(new Ajv({ allErrors: true }), ['date'])
const forQueries = new Ajv({ coerceTypes: true })
const { title, status, is_urgent } = fields
const query = object(querySyntax({ id: { type: 'number' }, title, status, is_urgent }))

const app = koa(feathers())
app.use(errorHandler())
app.use(bodyParser())
app.configure(rest())

const tasks = new MemoryService({ paginate: { default: 3, max: 50 }, startId: 100 })
app.use('tasks', tasks)
app.service('tasks').hooks({
  before: {
    all: [hooks.validateQuery(getValidator(query, forQueries))],
    find: [
      // The memory adapter, unlike those of databases, does not apply the default page size to a validated query.
      ({ params }) => {
        if (params.paginate !== false) params.query = { $limit: tasks.options.paginate.default, ...params.query }
      },
    ],
    create: [
      hooks.validateData(getValidator(object(fields, ['title']), forData)),
      (context) => {
        context.data = { ...DEFAULTS, ...context.data }
      },
    ],
    patch: [hooks.validateData(getValidator(object(fields), forData))],
  },
})

app.use('tasks/:taskId/complete', {
  create: (_, { route }) => app.service('tasks').patch(route.taskId, { status: 'done' }),
})
app.use('unpaged/tasks', { find: () => app.service('tasks').find({ paginate: false }) })

app.use(async (context, next) => {
  if (context.path !== '/held') return next()
  if (context.method === 'PUT') {
    for (const id of Object.keys(tasks.store)) await tasks._remove(id)
    for (const row of context.request.body) await tasks._create(row)
  }
  context.body = Object.values(tasks.store)
})

await app.listen(Number(process.env.PORT), '127.0.0.1')
