// What tabs share, with nothing left to a real clock: `localStorage`, its event, and `BroadcastChannel`.
import { setMaxListeners } from 'node:events'
import { vi } from 'vitest'

export function stubBrowser() {
  const items = new Map()
  const localStorage = {
    getItem: key => items.get(key) ?? null,
    setItem: (key, value) => items.set(key, value),
    removeItem: key => items.delete(key),
  }
  const window = Object.assign(new EventTarget(), { localStorage })
  setMaxListeners(0, window)
  const channels = new Set()

  class Channel extends EventTarget {
    constructor() {
      super()
      channels.add(this)
    }

    postMessage() {
      const others = [...channels].filter(other => other !== this)
      queueMicrotask(() => others.forEach(other => other.dispatchEvent(new Event('message'))))
    }

    close() {
      channels.delete(this)
    }
  }

  vi.stubGlobal('window', window)
  vi.stubGlobal('BroadcastChannel', Channel)
  return { tellTabs: () => window.dispatchEvent(new Event('storage')) }
}
