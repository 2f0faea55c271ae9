// A move makes its choices with `random`, and returns what it did, or nothing if there was nothing to do.
import { checkLoggedOut, rowsIn } from './checks'
import { isInfinite, kindsLike, paramsOf, randomAsk, randomOptions } from './queries'
import { nameOf } from './screen'
import { STATUSES, WORDS } from './server'
import { teamsOf } from './setting'
import { closePage, flush, loadPage, newPanel } from './world'

const MOST_PANELS = 5

export const newTitle = (world, { pick }) => `${pick(WORDS)} ${world.unique()}`

function write(world, random, action, target, body) {
  const waits = random.chance(0.2)
  const call = { params: paramsOf(target, world.setting), body, ...waits && { optimistic: false } }
  const running = world.screen.store.action[action](call)
    .catch(error => world.failures.push(error))
    .finally(() => world.writes.delete(running))
  world.writes.add(running)
  return `${action} ${JSON.stringify(call)}`
}

/** A row that the user can see. One that is still being created has no serial, and is often the one. */
function pickRow({ screen, setting }, random) {
  const targets = screen.visible().filter(({ seen }) => !seen.loading).flatMap(({ ask, seen }) =>
    rowsIn(seen.data).map(row => ({ team: ask.value.team, key: row[setting.identifier], row })))
  const unsaved = targets.filter(({ row }) => !row.serial)
  return random.pick(unsaved.length && random.chance(0.4) ? unsaved : targets)
}

export function open(world, random) {
  if (world.screen.panels.length >= MOST_PANELS) return
  const ask = random.chance(0.3) ? random.pick(world.history).ask : randomAsk(world, random)
  const panel = newPanel(world, ask, randomOptions(random))
  world.screen.panels.push(panel)
  return `open ${nameOf(panel)}`
}

export function close({ screen: { panels } }, random) {
  const [panel] = panels.splice(random.below(panels.length), 1)
  return panel && `close ${panel.name}`
}

export function changeArguments(world, random) {
  const panel = random.pick(world.screen.panels)
  if (!panel) return
  panel.ask.value = randomAsk(world, random, kindsLike(panel.ask.value, world.setting))
  panel.hadResult = false
  world.history.push({ ask: panel.ask.value, options: panel.options })
  return `change to ${nameOf(panel)}`
}

export function refresh({ screen }, random) {
  const panel = random.pick(screen.visible())
  panel?.query.refresh()
  return panel && `refresh ${panel.name}`
}

export function loadNext({ screen }, random) {
  const panel = random.pick(screen.visible().filter(({ ask, seen }) => isInfinite(ask.value) && seen.hasNext))
  panel?.query.loadNext()
  return panel && `load more of ${panel.name}`
}

export function create(world, random) {
  const team = random.pick(teamsOf(world.setting))
  const model = world.setting.lookalikes && random.chance(0.6) && random.pick(world.server.liveOf(team))?.row
  if (model) world.copiedTitles.add(model.title)
  const { title, status } = model || { title: newTitle(world, random), status: random.pick(STATUSES) }
  return write(world, random, 'create', { team }, { title, status })
}

export function update(world, random) {
  const target = pickRow(world, random)
  if (!target) return
  const bodies = [{ title: newTitle(world, random) }, { status: STATUSES.find(other => other !== target.row.status) }]
  if (world.setting.identifier === 'slug') bodies.push({ slug: `renamed-${world.unique()}` })
  if (world.setting.detail) bodies.push({ notes: `Note ${world.unique()}` })
  return write(world, random, 'update', target, random.pick(bodies))
}

export function remove(world, random) {
  const target = pickRow(world, random)
  return target && write(world, random, 'delete', target)
}

export function hideOrShow({ screen }, random) {
  const panel = random.pick(screen.panels)
  if (!panel) return
  panel.hidden.value = !panel.hidden.value
  panel.hadResult = false
  return `${panel.hidden.value ? 'hide' : 'show'} ${panel.name}`
}

export function switchTab(world) {
  world.screen = world.tabs.find(({ screen }) => screen !== world.screen)?.screen ?? world.screen
  return `switch to tab ${world.tabs.findIndex(({ screen }) => screen === world.screen) + 1}`
}

export async function logOut(world) {
  const { network, tabs, browser } = world
  network.cutOff()
  tabs.find(({ screen }) => screen === world.screen).app.reset()
  browser.tellTabs()
  for (const { screen: { panels, editor } } of tabs) {
    for (const panel of panels) Object.assign(panel, { hadResult: false, wasReset: true })
    if (editor) editor.typed = undefined
  }
  await flush()
  checkLoggedOut(world)
  return 'resetStores()'
}

export async function reload(world, random) {
  await closePage(world)
  await loadPage(world, random)
  return `reload with ${world.screen.panels.map(nameOf).join(' and ')}`
}
