import { readFile, writeFile } from 'node:fs/promises'
import { Session } from 'node:inspector/promises'

/** Prints the functions with the most self time in a saved CPU profile. */
export async function printProfile(file) {
  const hits = new Map()
  for (const { callFrame: { functionName, lineNumber }, hitCount } of JSON.parse(await readFile(file, 'utf8')).nodes) {
    const name = `${functionName || '(anonymous)'}${lineNumber < 0 ? '' : `:${lineNumber + 1}`}`
    if (name !== '(idle)') hits.set(name, (hits.get(name) ?? 0) + hitCount)
  }
  const total = [...hits.values()].reduce((sum, count) => sum + count)
  const top = [...hits].sort(([, left], [, right]) => right - left).slice(0, 20)
  console.error([file, ...top.map(([name, count]) => `${(count / total * 100).toFixed(1).padStart(7)}% ${name}`)].join('\n'))
}

/** Starts a CPU profile. The function that it returns saves and prints it. */
export async function startProfile(file) {
  const session = new Session()
  session.connect()
  await session.post('Profiler.enable')
  await session.post('Profiler.setSamplingInterval', { interval: 200 })
  await session.post('Profiler.start')
  return async () => {
    await writeFile(file, JSON.stringify((await session.post('Profiler.stop')).profile))
    await printProfile(file)
  }
}
