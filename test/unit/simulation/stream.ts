/** Carries the server's changes to `useStoreLive`, when told to: late, more than once, and in any order. */
export function createStream() {
  const listeners = new Map()
  let waiting = []
  let broken = false

  function sourceFor(team) {
    return (listener) => {
      listeners.set(team, listener)
      return () => {
        if (listeners.get(team) === listener) listeners.delete(team)
        waiting = waiting.filter(push => push.team !== team)
      }
    }
  }

  function send(push) {
    if (!broken && listeners.has(push.team)) waiting.push(push)
  }

  function deliver(push, { repeats = false } = {}) {
    const { team, row, removed } = push
    if (!repeats) waiting = waiting.filter(other => other !== push)
    if (removed) listeners.get(team).remove(row.id)
    else listeners.get(team).upsert(row)
  }

  function disconnect() {
    broken = true
    waiting = []
  }

  function reconnect() {
    if (!broken) return
    broken = false
    listeners.forEach(listener => listener.invalidate())
  }

  return { sourceFor, send, deliver, disconnect, reconnect, waiting: () => waiting, isBroken: () => broken }
}
