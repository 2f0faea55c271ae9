/**
 * Carries the server's changes to `useStoreLive`, when told to: late, more than once, and in any order. Only the
 * pushes of a row that has a slug first come in order, since nothing else would tell that two slugs are one row.
 */
export function createStream({ identifier }) {
  const listeners = new Set()
  let waiting = []
  let broken = false

  function sourceFor(team) {
    return (context) => {
      const listener = { team, context }
      listeners.add(listener)
      return () => {
        listeners.delete(listener)
        waiting = waiting.filter(push => push.to() !== listener)
      }
    }
  }

  function send(push) {
    if (broken) return
    for (const listener of listeners) {
      if (listener.team === push.team) waiting.push({ ...push, to: () => listener })
    }
  }

  function deliver(push, { repeats = false } = {}) {
    const { row, removed, to } = push
    if (repeats) push.isRepeat = true
    else waiting = waiting.filter(other => other !== push)
    if (removed !== undefined) to().context.remove(removed)
    if (row) to().context.upsert(row)
  }

  function isNext(push) {
    const first = waiting.find(other => other.serial === push.serial && other.to() === push.to() && !other.isRepeat)
    return identifier !== 'slug' || push.isRepeat || first === push
  }

  function disconnect() {
    broken = true
    waiting = []
  }

  function reconnect() {
    if (!broken) return
    broken = false
    listeners.forEach(({ context }) => context.invalidate())
  }

  return { sourceFor, send, deliver, disconnect, reconnect, waiting: () => waiting.filter(isNext), isBroken: () => broken }
}
