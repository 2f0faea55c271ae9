import { createTestApp } from 'nuxt-shapestore/testing'
import { afterEach, beforeEach, expect, vi } from 'vitest'
import { logged } from './logs'

beforeEach(() => {
  createTestApp({ network: true })
  for (const method of ['warn', 'error']) vi.spyOn(console, method).mockImplementation((...parts) => logged.push(parts.map(String).join(' ')))
})

afterEach(() => {
  vi.useRealTimers()
  vi.restoreAllMocks()
  expect(logged.splice(0), 'warnings and errors that the test did not take').toEqual([])
})
