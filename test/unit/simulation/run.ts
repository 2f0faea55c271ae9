import { vi } from 'vitest'
import { takeLogs } from '../../support/logs'
import { checkStep, Fault } from './checks'
import * as forms from './forms'
import { finish, rest } from './quiet'
import { createRandom } from './random'
import { nameOf } from './screen'
import { settingFor } from './setting'
import * as surroundings from './surroundings'
import * as user from './user'
import { closePage, createWorld, flush, loadPage } from './world'

const STEPS = 50
const HABITS = ['handWritten', 'emptyCreates', 'emptyUpdates', 'hydrated', 'twoTabs', 'forms', 'local', 'meta']

/** Each move, and how often it comes. */
function weightsFor(setting) {
  return [
    [user.open, 6],
    [user.close, 2],
    [user.changeArguments, 3],
    [user.refresh, 3],
    [user.loadNext, 5],
    [user.create, 4],
    [user.update, 8],
    [user.remove, 4],
    [user.hideOrShow, setting.keepAlive ? 5 : 0],
    [forms.type, setting.forms ? 5 : 0],
    [forms.save, setting.forms ? 3 : 0],
    [user.switchTab, setting.twoTabs ? 6 : 0],
    [user.logOut, setting.resets ? 2 : 0],
    [user.reload, setting.persisted || setting.hydrated ? 1 : 0],
    [surroundings.handle, 12],
    [surroundings.deliver, 24],
    [surroundings.refuse, 2],
    [surroundings.lose, setting.lostReplies ? 3 : 0],
    [surroundings.passTime, 6],
    [surroundings.strangerWrites, setting.pushes ? 6 : 0],
    [surroundings.push, setting.pushes ? 10 : 0],
    [surroundings.breakOrMend, setting.pushes ? 2 : 0],
    [rest, 2],
  ]
}

/** Each step has a seed of its own, so that it makes much the same choices when others are left out. */
export function planFor(seed, overrides) {
  const setting = settingFor(seed, overrides)
  const random = createRandom(seed)
  const moves = weightsFor(setting).flatMap(([move, weight]) => Array.from({ length: weight }, () => move))
  const steps = Array.from({ length: STEPS }, (_, index) => ({ move: random.pick(moves), seed: `${seed}.${index}` }))
  return { seed, setting, steps }
}

/** Plays a plan. Returns what happened, and the first fault if there was one. */
export async function play({ seed, setting, steps }) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'] })
  const story = []
  const world = Object.assign(createWorld(setting), { note: line => story.push(line) })
  try {
    await loadPage(world, createRandom(`${seed}.start`))
    world.note(`start with ${world.screen.panels.map(nameOf).join(' and ')}`)
    for (const step of steps) {
      const done = await step.move(world, createRandom(step.seed))
      if (!done) continue
      world.note(done)
      await flush()
      checkStep(world)
    }
    await finish(world, createRandom(`${seed}.end`))
    return { story }
  }
  catch (error) {
    return { story, fault: error instanceof Fault ? error : new Fault('an exception', error.stack) }
  }
  finally {
    await closePage(world)
    vi.useRealTimers()
    vi.unstubAllGlobals()
    takeLogs()
  }
}

/** Leaves out ever shorter runs of steps, and then each habit, as long as the same kind of fault remains. */
async function shrink(plan, { kind }) {
  let smallest = plan
  async function attempt(change) {
    const candidate = { ...smallest, ...change }
    const { fault } = await play(candidate)
    if (fault?.kind === kind) smallest = candidate
  }
  for (const length of [16, 8, 4, 2, 1, 1]) {
    for (let start = smallest.steps.length - length; start >= 0; start -= length) {
      await attempt({ steps: smallest.steps.toSpliced(start, length) })
    }
  }
  for (const habit of HABITS) {
    if (plan.setting[habit]) await attempt({ setting: { ...smallest.setting, [habit]: false } })
  }
  return smallest
}

/** The shortest story found for a plan's fault, and how to play it again. */
export async function explain(plan, fault) {
  const smallest = await shrink(plan, fault)
  const outcome = await play(smallest)
  const { kinds: _, ...setting } = smallest.setting
  const habits = Object.entries(setting).filter(([, value]) => value)
    .map(([name, value]) => value === true ? name : `${name}: ${value}`)
  const heading = `SIM_SEED=${plan.seed} (${habits.join(', ')})`
  return [heading, ...outcome.story, (outcome.fault ?? fault).message].join('\n')
}
