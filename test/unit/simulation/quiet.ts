import { checkStep, checkTruth, Fault } from './checks'
import { label } from './network'
import { flush, newPanel, visiblePanels, wait } from './world'

/** Far more than the queries on a screen need. */
const MOST_ARRIVALS = 400
/** The longest that a revalidation may be put off. */
const LONGEST_DELAY = 2000

/** Lets everything arrive, in any order, until nothing more is sent. */
async function drain(world, random) {
  const { network, stream } = world
  stream.reconnect()
  for (let arrivals = 0; arrivals < MOST_ARRIVALS; arrivals++) {
    await flush()
    checkStep(world)
    if (!network.exchanges.length && !stream.waiting().length) await wait(LONGEST_DELAY)
    const next = random.pick([...network.exchanges, ...stream.waiting()])
    if (!next) return
    if (!next.request) stream.deliver(next)
    else network.deliver(next)
    if (next.request) world.note(`    ${next.answer.status} arrives for ${label(next)}`)
    else world.note(`    a push arrives: ${JSON.stringify(next)}`)
  }
  throw new Fault('refetches without end', network.exchanges.map(label).join(', '))
}

/** A query that says that its read failed, or that `resetStores()` left idle, claims nothing until it is retried. */
function needsRetry({ setting }, { seen, query, wasReset }) {
  const hasFailed = setting.failedReads && !!seen.error && seen.error.status !== 404
  return hasFailed || (wasReset && query.status.value === 'idle')
}

export async function rest(world, random) {
  world.note('all goes quiet')
  await drain(world, random)
  const retried = visiblePanels(world).filter(panel => needsRetry(world, panel))
  for (const panel of retried) {
    world.note(`retry ${panel.name}`)
    panel.query.refresh()
  }
  if (retried.length) await drain(world, random)
  checkTruth(world)
}

/** Looks at the screen, and then at what was out of sight: hidden queries, cached results and further pages. */
export async function finish(world, random) {
  const { screen, network } = world
  await rest(world, random)

  world.note('show every query that was hidden or closed')
  const shown = screen.panels.map(panel => panel.ask.value)
  const closed = world.history.filter(({ ask, options }) => options.staleTime && !shown.includes(ask))
  for (const panel of screen.panels) panel.hidden.value = false
  screen.panels.push(...closed.map(({ ask, options }) => newPanel(world, ask, options)))
  await rest(world, random)

  const unfinished = () => screen.panels.filter(panel => panel.seen.hasNext)
  for (let round = 0; round < 2 && unfinished().length; round++) {
    world.note('load more of every list')
    unfinished().forEach(panel => panel.query.loadNext())
    await rest(world, random)
  }

  await wait(60_000)
  if (network.exchanges.length) throw new Fault('refetches without end', network.exchanges.map(label).join(', '))
}
