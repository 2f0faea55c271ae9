import { createHash } from 'node:crypto'

/** Choices that depend on the seed alone. Hashing it first keeps neighbouring seeds unrelated. */
export function createRandom(seed) {
  let state = createHash('sha256').update(String(seed)).digest().readUInt32LE() % 2_147_483_646 + 1

  function fraction() {
    state = state * 48_271 % 2_147_483_647
    return state / 2_147_483_647
  }

  const below = limit => Math.floor(fraction() * limit)
  return { below, chance: odds => fraction() < odds, pick: items => items[below(items.length)] }
}
