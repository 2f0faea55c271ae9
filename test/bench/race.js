import { fork } from 'node:child_process'
import { once } from 'node:events'
import { here, WORKER } from './prepare.js'

/** A contender whose samples take longer than this sits out two rounds in three. */
const SLOW_MS = 150

export const median = values => values.toSorted((left, right) => left - right)[values.length >> 1]

/** Takes turns, starting with a different entrant each round, so that drift hits all alike. Returns their samples. */
export async function everyTurn(entrants, rounds, sample) {
  const samples = entrants.map(() => [])
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < entrants.length; turn++) {
      const index = (round + turn) % entrants.length
      const value = await sample(entrants[index], round)
      if (value !== undefined) samples[index].push(value)
    }
  }
  return samples
}

/** Each entrant's median. */
export async function takeTurns(entrants, rounds, sample) {
  return (await everyTurn(entrants, rounds, sample)).map(median)
}

function startWorker(entry, profile) {
  const sizes = Object.values(entry.options).filter(Number.isFinite)
  const label = [entry.work, ...sizes, entry.options.rich && 'rich', entry.contender].filter(Boolean).join('-')
  const child = fork(WORKER, [JSON.stringify({ ...entry, profile: profile && here(`.output/${label}.cpuprofile`) })], { execArgv: ['--expose-gc'] })
  const failed = once(child, 'exit').then(() => Promise.reject(new Error(`${label} failed, or gave a wrong result.`)))
  const reply = () => Promise.race([once(child, 'message').then(([message]) => message), failed])
  return { ready: reply(), ask: command => (child.send(command), reply()), stop: () => child.kill() }
}

/**
 * Runs every heat's contenders in one rotation. Returns, for each heat, each contender's median `value` and its counts
 * for one operation.
 */
export async function race(heats, { only, profile, rounds = 15 }) {
  const entries = heats.flatMap(({ work, options, contenders }, heat) => contenders
    .filter(contender => !only || contender === 'plain' || only.includes(contender))
    .map(contender => ({ heat, work, options, contender })))
  const workers = entries.map(entry => startWorker(entry, profile && entry.contender !== 'plain'))
  try {
    await Promise.all(workers.map(worker => worker.ready))
    for (const worker of workers) worker.slow = await worker.ask('warmUp') > SLOW_MS
    const values = await takeTurns(workers, rounds, (worker, round) => worker.slow && round % 3 ? undefined : worker.ask('sample'))
    const results = heats.map(() => ({}))
    for (const [index, { heat, contender }] of entries.entries()) results[heat][contender] = { value: values[index], ...await workers[index].ask('finish') }
    return results
  }
  finally {
    workers.forEach(worker => worker.stop())
  }
}
