// One app, built once for each entry here. A build has one page, `app/<page>.vue`, and one library.

const LIBRARIES = {
  'plain': {},
  'use-fetch': {},
  'shapestore': { modules: ['../../../src/module'] },
  'colada': { modules: ['@pinia/nuxt', '@pinia/colada-nuxt'] },
  'vue-query': { plugins: ['~/setup/vue-query'] },
}

/** The README's example. `source` is the file of `app/books` that the page imports as `#books`. */
function books(library, source) {
  return { library, source, page: `books/${library}`, name: ['books', library, source].filter(Boolean).join('-') }
}

/** The sorted list that is timed in the browser. */
function issues(library) {
  return { library, page: `issues/${library}`, name: `issues-${library}`, plugins: ['~/setup/marks'] }
}

export const BASELINE = books('plain')

export const BOOKS = [
  { ...books('shapestore', 'store-zod'), zod: 'zod' },
  { ...books('shapestore', 'store-mini'), zod: 'zod/mini' },
  { ...books('colada', 'fetch-zod'), zod: 'zod' },
  books('colada', 'fetch'),
  { ...books('vue-query', 'fetch-zod'), zod: 'zod' },
  books('vue-query', 'fetch'),
]

export const ISSUES = ['shapestore', 'colada', 'vue-query', 'use-fetch'].map(issues)

export function buildNamed(name) {
  const build = [BASELINE, ...BOOKS, ...ISSUES].find(each => each.name === name)
  if (!build) throw new Error(`There is no build "${name}". Build this app with \`npm run bench\`.`)
  return { ...build, config: LIBRARIES[build.library] }
}
