import { parseArgs } from 'node:util'
import { bundleWorker, installPeers } from './prepare.js'
import { createReport, PEERS } from './report.js'
import { browser } from './scenarios/browser.js'
import { form } from './scenarios/form.js'
import { journey } from './scenarios/journey.js'
import {
  addRemove, heap, load, optimistic, parents, patchMany, patchOne, push, refetch, relations, sorted,
} from './scenarios/lists.js'
import { server } from './scenarios/server.js'
import { size } from './scenarios/size.js'
import { types } from './scenarios/types.js'

// It imports a package that `installPeers` brings.
const appSize = async (...given) => (await import('./scenarios/app-size.js')).appSize(...given)

const SCENARIOS = {
  load, 'patch-one': patchOne, 'patch-many': patchMany, sorted, parents, refetch, heap, 'add-remove': addRemove,
  optimistic, push, relations, form, server, browser, journey, size, 'app-size': appSize, types,
}

const { positionals, values: { ours, peer = [], profile } } = parseArgs({
  allowPositionals: true,
  options: { ours: { type: 'boolean' }, peer: { type: 'string', multiple: true }, profile: { type: 'boolean' } },
})

for (const [given, known] of [[positionals, SCENARIOS], [peer, PEERS]]) {
  const unknown = given.find(name => !Object.hasOwn(known, name))
  if (unknown === undefined) continue
  console.error(`There is no "${unknown}". Choose from: ${Object.keys(known).join(', ')}.`)
  process.exit(1)
}

installPeers()
await bundleWorker()

const report = createReport()
for (const name of positionals.length ? positionals : Object.keys(SCENARIOS)) {
  const start = performance.now()
  await SCENARIOS[name](report, { only: ours || peer.length ? ['shapestore', ...peer] : undefined, profile })
  console.error(`${name} took ${Math.round((performance.now() - start) / 1000)} s`)
}
console.log(`\n${report}`)
