// One app, built once for each entry here. A build has one library, and `pages` names each path's file in `app/`.

const LIBRARIES = {
  'plain': {},
  'use-fetch': {},
  'shapestore': { modules: ['../../../src/module'] },
  'colada': { modules: ['@pinia/nuxt', '@pinia/colada-nuxt'] },
  'vue-query': { plugins: ['~/setup/vue-query'] },
}

/** The README's example. `source` is the file of `app/books` that the page imports as `#books`. */
function books(library, source) {
  const name = ['books', library, source].filter(Boolean).join('-')
  return { library, source, name, pages: { '/': `books/${library}` } }
}

/** The sorted list that is timed in the browser. */
function issues(library) {
  return { library, pages: { '/': `issues/${library}` }, name: `issues-${library}`, plugins: ['~/setup/marks'] }
}

/** A list and a page for each row. Its scripts are served gzipped, since it is timed on a slow network. */
function journey(library) {
  const pages = { '/': `journey/${library}/list`, '/issues/:id': `journey/${library}/row` }
  return { library, pages, name: `journey-${library}`, plugins: ['~/setup/marks'], gzip: true }
}

export const BASELINE = books('plain')

/** The baseline's page, in an app whose other page has a store. */
export const NO_STORE = {
  ...books('shapestore', 'store-zod'),
  name: 'no-store',
  pages: { '/': 'books/plain', '/books': 'books/shapestore' },
}

export const BOOKS = [
  { ...books('shapestore', 'store-zod'), zod: 'shape()' },
  { ...books('shapestore', 'store-object'), zod: 'z.object' },
  { ...books('shapestore', 'store-mini'), zod: 'zod/mini' },
  { ...books('colada', 'fetch-zod'), zod: 'zod' },
  books('colada', 'fetch'),
  { ...books('vue-query', 'fetch-zod'), zod: 'zod' },
  books('vue-query', 'fetch'),
]

const TIMED = ['shapestore', 'colada', 'vue-query', 'use-fetch']

export const ISSUES = TIMED.map(issues)
export const JOURNEYS = TIMED.map(journey)

export function buildNamed(name) {
  const build = [BASELINE, NO_STORE, ...BOOKS, ...ISSUES, ...JOURNEYS].find(each => each.name === name)
  if (!build) throw new Error(`There is no build "${name}". Build this app with \`npm run bench\`.`)
  return { ...build, config: LIBRARIES[build.library] }
}
