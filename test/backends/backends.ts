import { django, fastapi, feathers, jsonApi, laravel, rails } from 'nuxt-shapestore/backends'
import { nextLink, shape } from 'nuxt-shapestore/runtime'
import { z } from 'zod'

const STATUSES = ['open', 'waiting', 'done']

/** Text that means something in a URL. */
export const AWKWARD_TITLE = 'a+b & c=d #e 100% ü'

/** What every server holds when a test starts: three pages, of three rows at most. */
export const SEED = [1, 2, 3, 4, 5, 6, 7, 8].map(id => ({
  id,
  title: id === 5 ? AWKWARD_TITLE : `Task ${id}`,
  status: STATUSES[(id - 1) % 3],
  is_urgent: id % 2 === 0,
  due_on: `2026-04-0${id}`,
  address: id === 1 ? { zip_code: '10115' } : null,
  stops: id === 1 ? [{ zip_code: '20095' }] : [],
}))

const address = z.object({ zipCode: z.string() })

// No checks and no defaults: what is refused or filled in is the server's doing.
const fields = {
  id: z.number(),
  title: z.string(),
  status: z.enum(STATUSES),
  isUrgent: z.boolean(),
  dueOn: z.iso.date().nullable(),
  address: address.nullable(),
  stops: z.array(address),
}

const taskShape = shape(fields, { aliases: 'snake_case' })

const USUAL = {
  /** The options of the resource: the preset, and what a user would add. */
  options: {},
  shape: taskShape,
  path: '/tasks',
  /** Where the same rows come without paging. */
  unpagedPath: undefined,
  /** A filter, in the way that the framework's users write it. */
  where: filter => filter,
  /** An identifier as rows have it. */
  id: id => id,
  /** The status of a write that lacks its CSRF token, where the server checks that. */
  csrfStatus: undefined,
}

export const BACKENDS = [
  {
    name: 'Django REST framework',
    framework: 'django',
    options: django,
    path: '/tasks/',
    unpagedPath: '/unpaged/tasks/',
    csrfStatus: 403,
  },
  {
    name: 'FastAPI',
    framework: 'fastapi',
    path: '/tasks/',
    options: {
      ...fastapi,
      rowUrl: '/tasks/:id',
      meta: (_, headers) => ({ total: Number(headers.get('x-total-count')) }),
      next(rows, headers, _page, query) {
        const skip = (query?.skip ?? 0) + rows.length
        return skip < Number(headers.get('x-total-count')) && { query: { skip } }
      },
    },
  },
  {
    name: 'Laravel with a resource class',
    framework: 'laravel',
    options: laravel,
    unpagedPath: '/unpaged/tasks',
    csrfStatus: 419,
  },
  {
    name: 'Laravel without a resource class',
    framework: 'laravel',
    options: laravel,
    path: '/bare/tasks',
    unpagedPath: '/bare/unpaged/tasks',
    csrfStatus: 419,
  },
  {
    name: 'Rails',
    framework: 'rails',
    options: { ...rails, meta: (_, headers) => ({ total: Number(headers.get('total')) }), next: nextLink },
  },
  {
    name: 'Feathers',
    framework: 'feathers',
    options: feathers,
    unpagedPath: '/unpaged/tasks',
    where: ({ status, ...filter }) => ({ ...filter, status: status && { $in: status } }),
  },
  {
    name: 'JSON:API',
    framework: 'fortune',
    options: jsonApi,
    shape: shape({ ...fields, id: z.string() }, { aliases: 'kebab-case' }),
    where: filter => ({ filter }),
    id: String,
  },
].map(backend => ({ ...USUAL, ...backend }))
