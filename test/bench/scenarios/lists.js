import { race } from '../race.js'
import { number, PEERS } from '../report.js'

const ALL = ['shapestore', ...Object.keys(PEERS)]
const except = (...names) => ALL.filter(name => !names.includes(name))

/** A heat in which only this library runs. */
const ours = (work, count) => ({ work, options: { rows: 10_000, count }, contenders: ['shapestore'] })

function fastestPeer(results) {
  return Object.keys(PEERS).filter(name => results[name]).sort((left, right) => results[left].value - results[right].value)[0]
}

function againstPeers(report, work, results, factor) {
  report.figures(`${work}, ms`, results)
  const fastest = fastestPeer(results)
  if (!fastest) return
  const speed = results[fastest].value / results.shapestore.value
  report.target(work, `at least ${factor}× the fastest peer's speed`, `${number(speed)}× (${PEERS[fastest]})`, speed >= factor)
}

function atMost(report, work, ours, base, factor, of) {
  const ratio = ours.value / base.value
  report.target(work, `at most ${factor}× ${of}`, `${number(ratio)}×`, ratio <= factor)
}

function counted(report, work, results, key, what, expected) {
  report.figures(`${work}, ${what}`, results, result => result[key])
  report.target(work, `${what}: ${expected}`, number(results.shapestore[key]), results.shapestore[key] === expected)
}

export async function load(report, flags) {
  const [flat] = await race([{ work: 'load', options: { rows: 10_000 }, contenders: [...ALL, 'plain'] }], flags)
  report.figures('Load, validate, read, ms', flat)
  const fastest = flat[fastestPeer(flat)]
  const ofFastest = 'the fastest peer\'s time (the aim is 1.3×)'
  if (fastest) atMost(report, 'Load, validate, read', flat.shapestore, fastest, 1.7, ofFastest)

  const inTurns = { work: 'loadInTurns', options: { rows: 10_000, peer: 'vue-query' }, contenders: ['shapestore'] }
  const [{ shapestore: ratio }] = await race([inTurns], { ...flags, profile: false })
  atMost(report, 'The same, taking turns with Vue Query in one process', ratio, { value: 1 }, 1.2, 'its time')

  const contenders = [...except('db-vue'), 'plain']
  const [rich] = await race([{ work: 'load', options: { rows: 10_000, rich: true }, contenders }], flags)
  report.figures('Load, validate, read, with a richer shape, ms', rich)
}

export async function relations(report, flags) {
  const work = 'Rename a customer in 10 of 10,000 orders'
  const [small, large] = await race([
    { work: 'rename', options: { rows: 1000 }, contenders: ['shapestore'] },
    { work: 'rename', options: { rows: 10_000 }, contenders: except('db-vue', 'db-feed') },
  ], flags)
  report.figures('Rename a customer in 10 of 1,000 orders, ms', small)
  againstPeers(report, work, large, 10)
  counted(report, work, large, 'watchers', 'watchers woken', 10)
  atMost(report, work, large.shapestore, small.shapestore, 2, 'the time with 1,000')

  const loading = 'Load 10,000 orders with `relations`'
  const [related, unrelated] = await race([ours('loadRelated'), ours('loadUnrelated')], flags)
  report.figures(`${loading}, ms`, related)
  report.figures('Load 10,000 orders without `relations`, ms', unrelated)
  atMost(report, loading, related.shapestore, unrelated.shapestore, 1.5, 'the time without')
}

export async function patchOne(report, flags) {
  const work = 'Patch one row, 1,000 watchers'
  const [small, large] = await race([10_000, 100_000].map(rows => ({ work: 'patchOne', options: { rows }, contenders: ALL })), flags)
  againstPeers(report, work, small, 0.6)
  counted(report, work, small, 'watchers', 'watchers woken', 1)
  report.figures(`${work}, 100,000 rows, ms`, large)
  atMost(report, `${work}, 100,000 rows`, large.shapestore, small.shapestore, 2, 'the time on 10,000')
}

export async function patchMany(report, flags) {
  const [results] = await race([{ work: 'patchMany', options: { rows: 10_000 }, contenders: ALL }], flags)
  report.figures('Patch 1,000 rows, read the list, ms', results)
}

export async function sorted(report, flags) {
  const [small, large] = await race([
    { work: 'sorted', options: { rows: 10_000 }, contenders: ALL },
    // At this size, only the faster way to use each library runs.
    { work: 'sorted', options: { rows: 100_000 }, contenders: except('pinia-deep', 'db-vue') },
  ], flags)
  againstPeers(report, 'Patch one row, read sorted', small, 10)
  againstPeers(report, 'Patch one row, read sorted, 100,000 rows', large, 10)
}

export async function parents(report, flags) {
  const work = 'Change a child of 800 sorted parents'
  const [results] = await race([{ work: 'parents', options: { rows: 10_000 }, contenders: ALL }], flags)
  againstPeers(report, work, results, 10)
  counted(report, work, results, 'maps', '`map` calls', 1)
}

export async function refetch(report, flags) {
  const work = 'Refetch, nothing changed'
  // TanStack DB fetches through a further package, on top of TanStack Query.
  const [results] = await race([{ work: 'refetch', options: { rows: 10_000 }, contenders: except('db-vue', 'db-feed') }], flags)
  report.figures(`${work}, ms`, results)
  counted(report, work, results, 'watchers', 'watchers woken', 0)
  counted(report, work, results, 'renders', 'renders', 0)
}

export async function heap(report, flags) {
  const heats = [false, true].map(indexed => ({ work: 'heap', options: { rows: 10_000, indexed }, contenders: [...ALL, 'plain'] }))
  for (const [index, results] of (await race(heats, { ...flags, rounds: 5 })).entries()) {
    const work = index ? 'Heap held, with a lookup by identifier' : 'Heap held'
    report.figures(`${work}, MB`, results, ({ value }) => value / 1e6)
    atMost(report, work, results.shapestore, results.plain, 2, 'the plain rows')
  }
}

export async function addRemove(report, flags) {
  for (const [work, title] of [['add', 'Add 10,000 rows one at a time'], ['remove', 'Remove 10,000 rows one at a time']]) {
    const [small, large] = await race([
      { work, options: { rows: 1000 }, contenders: ['shapestore'] },
      // Only the faster way to use each library runs.
      { work, options: { rows: 10_000 }, contenders: except('pinia-deep', 'db-vue') },
    ], flags)
    report.figures(`${title}, ms`, large)
    atMost(report, title, large.shapestore, small.shapestore, 20, 'the time for 1,000 (linear is 10×, quadratic 100×)')
  }
}

export async function optimistic(report, flags) {
  const work = 'Start and settle 3,000 optimistic updates'
  const heats = [ours('optimisticUpdates', 1000), ours('optimisticUpdates', 3000), ours('waitingUpdates', 3000)]
  const [small, large, waiting] = await race(heats, flags)
  report.figures('Start and settle 1,000 optimistic updates, ms', small)
  report.figures(`${work}, ms`, large)
  report.figures('Start and settle 3,000 updates without `optimistic`, ms', waiting)
  atMost(report, work, large.shapestore, small.shapestore, 4, 'the time for 1,000 (linear is 3×, quadratic 9×)')
  atMost(report, work, large.shapestore, waiting.shapestore, 2, 'the time without `optimistic`')
}

export async function push(report, flags) {
  const [one, small, large] = await race([ours('pushOne'), ours('pushMany', 1000), ours('pushMany', 10_000)], flags)
  report.figures('Push one row, 1,000 watchers, ms', one)
  counted(report, 'Push one row, 1,000 watchers', one, 'watchers', 'watchers woken', 1)
  const work = 'Push 10,000 rows one at a time'
  report.figures(`${work}, ms`, large)
  atMost(report, work, large.shapestore, small.shapestore, 20, 'the time for 1,000 (linear is 10×, quadratic 100×)')
}
