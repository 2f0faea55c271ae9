// One contender on one piece of work, in a process of its own: no other's garbage or type feedback slows it.
import { startProfile } from './profile.js'
import * as changes from './work/changes.js'
import * as loading from './work/loading.js'
import * as oneAtATime from './work/one-at-a-time.js'
import * as relations from './work/relations.js'
import * as writes from './work/writes.js'

/** In processor time, so that a busy machine does not cut it short. */
const WARM_UP_MS = 600
const SAMPLE_MS = 30

const { work, contender, options, profile } = JSON.parse(process.argv[2])
const works = { ...changes, ...loading, ...oneAtATime, ...relations, ...writes }
const { sample, verify, counts = {}, timed = true } = await works[work](contender, options)
let times = 1
let operations = 0
let stopProfile

const commands = {
  /** Also finds how many operations fill a sample. Returns how long a sample takes. */
  async warmUp() {
    await sample(1)
    await verify()
    if (!timed) return 0
    const began = process.cpuUsage()
    let elapsed
    do {
      const start = performance.now()
      await sample(times)
      elapsed = performance.now() - start
      if (elapsed < SAMPLE_MS) times *= 2
    } while (process.cpuUsage(began).user < WARM_UP_MS * 1000)
    for (const key in counts) counts[key] = 0
    if (profile) stopProfile = await startProfile(profile)
    return elapsed
  },
  async sample() {
    operations += times
    return await sample(times) / times
  },
  async finish() {
    const perOperation = Object.fromEntries(Object.entries(counts).map(([key, count]) => [key, count / operations]))
    await stopProfile?.()
    // The check follows a sample with no turn of the event loop between them, so work that is put off fails it.
    await sample(1)
    await verify()
    return perOperation
  },
}

process.on('message', async command => process.send(await commands[command]()))
process.on('disconnect', () => process.exit())
process.send('ready')
