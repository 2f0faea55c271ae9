/** The folders of src/runtime, from the top. None imports one from a higher line. */
const LAYERS = [
  ['nuxt', 'dev', 'testing'],
  ['backends', 'form', 'live', 'relations'],
  ['persist'],
  ['resource', 'port'],
  ['composables', 'query'],
  ['store'],
  ['action'],
  ['cache', 'guess'],
  ['commit'],
  ['view', 'http'],
  ['model'],
  ['shape', 'base'],
]

/** `eventStream` is a transport, and a next page may be given as a URL. */
const ON_THE_WIRE = '/live/(event-stream|address|connection|open-stream)\\.ts$|/query/pages\\.ts$'

const inFolders = folders => `^src/runtime/(${folders.join('|')})/`

const onlyFor = (name, comment, from, to) => ({ name, comment, severity: 'error', from, to })

/** What keeps a call's meaning in its operation, and the features on their port. */
const seams = [
  onlyFor(
    'guess-outside-its-room',
    'Only a hand-written action is guessed at: where it is defined and resolved, and by the port. Declare it.',
    { pathNot: `${inFolders(['guess', 'port'])}|/action/(definition|resolve)\\.ts$` },
    { path: inFolders(['guess']) },
  ),
  onlyFor(
    'wire-in-the-core',
    'A path, a method or a status decides nothing here. Read the operation, or what `failureOf` says.',
    { path: inFolders(['model', 'cache', 'query', 'form', 'live', 'persist', 'port']), pathNot: ON_THE_WIRE },
    { path: '^src/runtime/http/(url|request|reply|send|retry)\\.ts$' },
  ),
  onlyFor(
    'past-the-port',
    'Forms, live updates and storage reach the rows and the cache through `port`.',
    { path: inFolders(['form', 'live', 'persist']) },
    { path: inFolders(['model', 'commit', 'cache', 'query', 'resource']) },
  ),
]

const downwards = LAYERS.slice(1).map((folders, index) => ({
  name: 'against-folder-order',
  comment: 'A folder may not import one that stands above it. Move the code down, or pass it in.',
  severity: 'error',
  from: { path: inFolders(folders) },
  to: { path: inFolders(LAYERS.slice(0, index + 1).flat()) },
}))

export default {
  forbidden: [
    {
      name: 'circle',
      comment: 'Files may not import each other in a circle. Move what both need to a file of its own.',
      severity: 'error',
      from: {},
      to: { circular: true },
    },
    ...downwards,
    ...seams,
    {
      name: 'against-folder-order',
      comment: 'The entry points and the module stand above every folder. Import the file that defines the name.',
      severity: 'error',
      from: { path: '^src/runtime/[^/]+/' },
      to: { path: '^src/', pathNot: '^src/runtime/[^/]+/' },
    },
    {
      name: 'folder-without-place',
      comment: 'Give a new folder its place in LAYERS.',
      severity: 'error',
      from: {},
      to: { path: '^src/runtime/[^/]+/', pathNot: inFolders(LAYERS.flat()) },
    },
  ],
  options: {
    includeOnly: '^src/',
    // Imports of types count too.
    tsPreCompilationDeps: true,
  },
}
