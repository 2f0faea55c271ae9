// Web Crypto is async and needs HTTPS, and a library's tables weigh more than this whole file. Names follow FIPS 180-4.

function firstPrimes(count: number): number[] {
  const primes: number[] = []
  for (let candidate = 2; primes.length < count; candidate++) {
    if (primes.every(prime => candidate % prime)) primes.push(candidate)
  }
  return primes
}

/** The first 32 bits after the point. */
const fractionOf = (root: number) => (root % 1) * 2 ** 32 | 0

const PRIMES = firstPrimes(64)
const ROUND_CONSTANTS = PRIMES.map(prime => fractionOf(Math.cbrt(prime)))
const INITIAL_HASH = PRIMES.slice(0, 8).map(prime => fractionOf(Math.sqrt(prime)))

const rotate = (word: number, bits: number) => word >>> bits | word << 32 - bits

/** The text's bytes, a one bit, zeros, and its length in bits, as blocks of 64 bytes. */
function padded(text: string): DataView {
  const bytes = new TextEncoder().encode(text)
  const message = new Uint8Array(Math.ceil((bytes.length + 9) / 64) * 64)
  message.set(bytes)
  message[bytes.length] = 0x80
  const view = new DataView(message.buffer)
  view.setBigUint64(message.length - 8, BigInt(bytes.length * 8))
  return view
}

function scheduleOf(message: DataView, offset: number): number[] {
  const words: number[] = []
  for (let round = 0; round < 16; round++) words.push(message.getInt32(offset + round * 4))
  for (let round = 16; round < 64; round++) {
    const early = words[round - 15]!
    const late = words[round - 2]!
    const sigma0 = rotate(early, 7) ^ rotate(early, 18) ^ early >>> 3
    const sigma1 = rotate(late, 17) ^ rotate(late, 19) ^ late >>> 10
    words.push(words[round - 16]! + sigma0 + words[round - 7]! + sigma1 | 0)
  }
  return words
}

type Hash = [number, number, number, number, number, number, number, number]

function compress(hash: Hash, words: number[]): Hash {
  // This runs once, while the page hydrates, and so unoptimized. Plain variables then beat arrays.
  let [a, b, c, d, e, f, g, h] = hash
  for (let round = 0; round < 64; round++) {
    const sum0 = rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)
    const sum1 = rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)
    const choice = e & f ^ ~e & g
    const majority = a & b ^ a & c ^ b & c
    const mixed = h + sum1 + choice + ROUND_CONSTANTS[round]! + words[round]!
    h = g
    g = f
    f = e
    e = d + mixed | 0
    d = c
    c = b
    b = a
    a = mixed + sum0 + majority | 0
  }
  const state = [a, b, c, d, e, f, g, h]
  return hash.map((word, index) => word + state[index]! | 0) as Hash
}

/** The SHA-256 of a text, in hexadecimal. */
export function sha256(text: string): string {
  const message = padded(text)
  let hash = INITIAL_HASH as Hash
  for (let offset = 0; offset < message.byteLength; offset += 64) hash = compress(hash, scheduleOf(message, offset))
  return hash.map(word => (word >>> 0).toString(16).padStart(8, '0')).join('')
}
