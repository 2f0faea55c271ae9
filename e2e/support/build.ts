import { fileURLToPath } from 'node:url'
import { nuxt } from '../../test/support/nuxt'

/** Builds the playground for production. `SKIP_BUILD=1` tests the last build. */
export default async function build() {
  if (!process.env.SKIP_BUILD) await nuxt(fileURLToPath(new URL('../..', import.meta.url)), ['build'])
}
