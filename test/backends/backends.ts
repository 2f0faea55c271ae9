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

/** These identifiers, spread over a list of 45 whose others no row has. */
const among = (...ids) => Array.from({ length: 45 }, (_, index) => (index % 11 === 0 && ids[index / 11]) || 50 + index)

const USUAL = {
  /** The options of the resource: the preset, and what a user would add. */
  options: {},
  shape: taskShape,
  path: '/tasks',
  /** Where the same rows come without paging. */
  unpagedPath: undefined,
  /** A filter, in the way that the framework's users write it. */
  where: filter => filter,
  /** Queries that only this framework has: a name, the query, and the identifiers of its rows. */
  filters: [],
  /** Queries that it would answer with the wrong rows. */
  unspellable: [],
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
    filters: [
      ['`__in`', { id__in: [1, 2, 3, 5, 8] }, [1, 2, 3, 5, 8]],
      ['`__in` with text', { title__in: new Set([AWKWARD_TITLE, 'Task 2']) }, [2, 5]],
      ['`__in` with choices', { status__in: ['open', 'done'] }, [1, 3, 4, 6, 7]],
      ['`__range`', { id__range: [2, 6] }, [2, 3, 4, 5, 6]],
      ['`__range` on an aliased field', { dueOn__range: ['2026-04-02', '2026-04-03'] }, [2, 3]],
      ['`__gte` on an aliased field', { dueOn__gte: '2026-04-07' }, [7, 8]],
      ['an order by two fields', { ordering: ['is_urgent', '-id'] }, [7, 5, 3, 1, 8, 6, 4, 2]],
    ],
    unspellable: [
      ['an empty `__in`', { id__in: [] }],
      ['`__in` with null', { id__in: [null] }],
      ['`__in` with a comma', { title__in: ['Task 1,Task 2'] }],
    ],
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
    filters: [
      ['`$in` with 20 items', { id: { $in: among(1, 2).slice(0, 20) } }, [1, 2]],
      ['`$in` with 21 items', { id: { $in: [...among(1, 2).slice(0, 20), 8] } }, [1, 2, 8]],
      ['a long `$in` beside `$gt`', { id: { $in: among(1, 2, 3, 5, 8), $gt: 1 } }, [2, 3, 5, 8]],
      ['a long `$nin`', { id: { $nin: among(1, 2, 3, 5, 8) }, $and: [{ id: { $ne: 6 } }] }, [4, 7]],
      ['two long lists', { id: { $in: among(1, 2, 3) }, title: { $in: among(2, 3, 4).map(n => `Task ${n}`) } }, [2, 3]],
      [
        'a long `$in` beside `$or`',
        { id: { $in: among(1, 2, 3, 8) }, $or: [{ id: { $gt: 4 } }, { status: 'done' }] },
        [3, 8],
      ],
      [
        'a long `$in` in `$or`',
        { $or: [{ id: { $in: among(1, 2, 8) }, isUrgent: true }, { status: 'done' }] },
        [2, 3, 6, 8],
      ],
      ['an empty `$in` in `$or`', { $or: [{ id: { $in: [] }, isUrgent: true }, { status: 'done' }] }, [3, 6]],
      [
        'a long `$in` beside an unset branch',
        { id: { $in: among(1, 2, 3) }, $or: [{ title: undefined }, { status: 'done' }] },
        [3],
      ],
      ['an empty `$nin`', { id: { $nin: [] }, status: 'done' }, [3, 6]],
      ['an empty `$nin` in `$or`', { $or: [{ id: { $nin: [] } }, { id: 2 }], isUrgent: true }, [2, 4, 6, 8]],
    ],
    unspellable: [
      ['an empty `$in`', { id: { $in: [] } }],
      ['an empty `$or`', { $or: [] }],
      ['a list six keys deep', { $and: [{ $or: [{ id: { $in: [1] } }] }] }],
    ],
  },
  {
    name: 'JSON:API',
    framework: 'fortune',
    options: jsonApi,
    shape: shape({ ...fields, id: z.string() }, { aliases: 'kebab-case' }),
    where: filter => ({ filter }),
    id: String,
    unspellable: [['an item with a comma', { filter: { title: ['Task 1,Task 2'] } }]],
  },
].map(backend => ({ ...USUAL, ...backend }))
