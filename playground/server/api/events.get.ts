import { streams } from '../events'

export default defineEventHandler((event) => {
  const stream = createEventStream(event)
  streams.add(stream)
  stream.onClosed(() => void streams.delete(stream))
  // The headers leave with the first event.
  stream.push({ event: 'hello', data: '' })
  return stream.send()
})
