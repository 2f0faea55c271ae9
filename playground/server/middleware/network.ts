import { setTimeout } from 'node:timers/promises'

/** Plays the network that the visitor has chosen. The choice is a cookie, so it affects no one else. */
export default defineEventHandler(async (event) => {
  // The event stream outlasts a choice, so it is left alone.
  if (!event.path.startsWith('/api/') || event.path === '/api/events') return
  const network = getCookie(event, 'network')
  if (network === 'slow') await setTimeout(1500)
  if (network === 'failing') {
    // Long enough to see a write before it is taken back.
    if (event.method !== 'GET') await setTimeout(800)
    throw createError({ statusCode: 503, message: 'The network is set to fail.' })
  }
})
