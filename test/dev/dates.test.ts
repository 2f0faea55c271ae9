import { shape } from 'nuxt-shapestore/runtime'
import { expect, it } from 'vitest'
import { takeLogs } from '../support/logs'
import { connect } from '../unit/shape/through-actions'

it('warns once that a calendar day will be sent back as an instant', async () => {
  const { receive } = (await connect())(shape(f => ({ plan: f.object({ due: f.date().nullable() }) })))
  expect(await receive({ plan: { due: '2026-04-03' } })).toEqual({ plan: { due: new Date('2026-04-03') } })
  await receive({ plan: { due: '2026-04-04' } })
  expect(takeLogs()).toEqual([expect.stringMatching(/"plan\.due" read a calendar day, "2026-04-03".*f\.iso\.date\(\)/)])
})

it('warns of a time without offset, for each field that has one', async () => {
  const { receive } = (await connect())(shape(f => ({ starts: f.date(), ends: f.coerce.date() })))
  await receive({ starts: '2026-04-03T10:00:00', ends: '2026-04-03 11:00' })
  expect(takeLogs()).toEqual([
    expect.stringMatching(/"starts" read a time without offset.*f\.iso\.datetime\(\{ local: true \}\)/),
    expect.stringMatching(/"ends" read a time without offset/),
  ])
})

it('is silent for instants, for the advised fields, and for a date that it refuses', async () => {
  const { receive } = (await connect())(shape(f => ({ at: f.date(), day: f.iso.date(), time: f.iso.datetime({ local: true }) })))
  const local = { day: '2026-04-03', time: '2026-04-03T10:00:00' }
  await receive({ ...local, at: '2026-04-03T10:00:00Z' })
  await receive({ ...local, at: '2026-04-03T10:00:00+02:00' })
  await expect(receive({ ...local, at: '2026-02-30' })).rejects.toThrow('at:')
  expect(takeLogs()).toEqual([])
})
