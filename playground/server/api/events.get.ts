import { HEARTBEAT } from '#shared/heartbeat'
import { streams } from '../events'

export default defineEventHandler((event) => {
  const stream = createEventStream(event)
  const beat = () => stream.push({ event: 'heartbeat', data: '' })
  const timer = setInterval(beat, HEARTBEAT)
  streams.add(stream)
  stream.onClosed(() => {
    clearInterval(timer)
    streams.delete(stream)
  })
  // The headers leave with the first event.
  beat()
  return stream.send()
})
