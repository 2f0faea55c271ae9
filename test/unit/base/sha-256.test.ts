import { createHash } from 'node:crypto'
import * as fc from 'fast-check'
import { expect, it } from 'vitest'
import { sha256 } from '../../../src/runtime/base/sha-256'

function agrees(text) {
  expect(sha256(text)).toBe(createHash('sha256').update(text).digest('hex'))
}

it('agrees with Node at every length around the ends of blocks', () => {
  for (let length = 0; length <= 200; length++) agrees('x'.repeat(length))
})

it('agrees with Node on any text', () => {
  fc.assert(fc.property(fc.string({ unit: 'binary', maxLength: 300, size: 'max' }), agrees), { seed: 256 })
})
