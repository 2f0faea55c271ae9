import { createRequire } from 'node:module'
import { join } from 'node:path'
import { useLogger } from '@nuxt/kit'
import type { NuxtOptions } from '@nuxt/schema'
import { defu } from 'defu'

function versionIn(folder: string): string | undefined {
  try {
    return (createRequire(join(folder, 'package.json'))('zod/package.json') as { version: string }).version
  }
  catch {
    // A layer may keep its dependencies where the app cannot see them.
    return undefined
  }
}

/** Checks the app's Zod, and tells Vite of it. */
export function setupZod({ rootDir, vite }: NuxtOptions): void {
  const version = versionIn(rootDir)
  if (!version) return
  // npm only warns of a peer that does not fit, and the first sign would be a correct shape that is refused.
  if (!/^4\.(?:[3-9]|\d\d)/.test(version)) {
    const need = 'nuxt-shapestore needs 4.3 or a later 4. Run `npm install zod@4`'
    return useLogger('shapestore').warn(`The app has Zod ${version}, and ${need}.`)
  }
  // If Vite meets Zod only when a page imports it, it bundles it then and reloads the page.
  vite.optimizeDeps = defu(vite.optimizeDeps, { include: ['zod', 'zod/v4/core'] })
}
