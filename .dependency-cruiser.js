/** The folders of src/runtime, from the top. None imports one from a higher line. */
const LAYERS = [
  ['nuxt', 'dev', 'testing', 'persist'],
  ['backends', 'form', 'live'],
  ['resource'],
  ['composables', 'query'],
  ['store'],
  ['action'],
  ['cache'],
  ['commit'],
  ['view', 'http'],
  ['model'],
  ['shape', 'base'],
]

const inFolders = folders => `^src/runtime/(${folders.join('|')})/`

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
