// The moves of all but the user: the network, the clock, the stream and other people.
import { label } from './network'
import { STATUSES } from './server'
import { teamsOf } from './setting'
import { newTitle } from './user'
import { wait } from './world'

const unhandled = network => network.exchanges.filter(exchange => !exchange.answer)
const mayFail = ({ failedReads }) => ({ request }) => failedReads || request.method !== 'GET'

export function handle({ network }, random) {
  const exchange = random.pick(unhandled(network))
  if (!exchange) return
  network.handle(exchange)
  return `  the server handles ${label(exchange)}`
}

export function deliver({ network }, random) {
  const exchange = random.pick(network.exchanges)
  if (!exchange) return
  network.deliver(exchange)
  return `  ${exchange.answer.status} arrives for ${label(exchange)}`
}

export function refuse({ network, setting }, random) {
  const exchange = random.pick(unhandled(network).filter(mayFail(setting)))
  if (!exchange) return
  network.refuse(exchange)
  return `  the server refuses ${label(exchange)}`
}

export function lose({ network, setting }, random) {
  const exchange = random.pick(network.exchanges.filter(mayFail(setting)))
  if (!exchange) return
  if (random.chance(0.7)) network.handle(exchange)
  network.lose(exchange)
  return `  the connection breaks ${exchange.answer ? 'after' : 'before'} the server handles ${label(exchange)}`
}

export async function passTime(_, random) {
  const milliseconds = random.pick([1, 20, 100, 600, 2100])
  await wait(milliseconds)
  return `  ${milliseconds} ms pass`
}

export function strangerWrites(world, random) {
  const team = random.pick(teamsOf(world.setting))
  const key = random.pick(world.server.liveOf(team))?.row[world.setting.identifier]
  const body = { title: newTitle(world, random), status: random.pick(STATUSES) }
  const method = key ? random.pick(['POST', 'PATCH', 'PATCH', 'DELETE']) : 'POST'
  const request = { method, params: method === 'POST' ? { team } : { team, key }, body }
  world.server.handle(request)
  return `  someone else sends ${JSON.stringify(request)}`
}

export function push({ stream }, random) {
  const next = random.pick(stream.waiting())
  if (!next) return
  stream.deliver(next, { repeats: random.chance(0.25) })
  return `  a push arrives: ${JSON.stringify(next)}`
}

export function breakOrMend({ stream }) {
  if (stream.isBroken()) stream.reconnect()
  else stream.disconnect()
  return stream.isBroken() ? '  the stream breaks' : '  the stream is back, and calls invalidate()'
}
