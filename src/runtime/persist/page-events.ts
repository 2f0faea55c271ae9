import { onScopeDispose } from 'vue'
import type { Ledger } from '../port/ledger'
import { logoutsOf } from './forget'
import type { Persistence } from './persistence'

/** Ties a store's persistence to its page and to the other tabs, for as long as the store lives. */
export function followPage(persistence: Persistence, ledger: Ledger, { sync }: { sync?: boolean }): void {
  const { app, scope } = ledger.instance
  const listeners = new AbortController()
  const { signal } = listeners
  const channel = sync ? new BroadcastChannel(persistence.key) : undefined
  const reset = persistence.reset.bind(persistence)

  function hearStorage({ key }: StorageEvent): void {
    // Another tab's write to `localStorage` can become visible after its message has come.
    if (sync && key === persistence.key) persistence.update()
  }

  function disconnect(): void {
    app.onReset.delete(reset)
    listeners.abort()
    persistence.onSave = undefined
    channel?.close()
  }

  logoutsOf(app).listen(signal)
  persistence.onSave = () => channel?.postMessage(0)
  channel?.addEventListener('message', () => persistence.update())
  globalThis.window?.addEventListener('storage', hearStorage, { signal })
  globalThis.window?.addEventListener('pagehide', () => persistence.leave(), { signal })
  globalThis.window?.addEventListener('pageshow', () => persistence.resume(), { signal })
  app.onReset.add(reset)
  scope.run(() => onScopeDispose(() => persistence.update().then(disconnect)))
}
