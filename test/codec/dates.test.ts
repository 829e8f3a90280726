import fc from 'fast-check'
import { expect, it } from 'vitest'
import { single } from '../support/contracts.js'

const moment = await single('dateTime')
const v = new Date('2024-01-15T02:30:45.987Z')

it.each([
  [{}, '2024-01-15T02:30:45.987Z'],
  [{ milliseconds: false }, '2024-01-15T02:30:45Z'],
  [{ zone: 'America/Sao_Paulo' }, '2024-01-14T23:30:45.987-03:00'],
  [{ zone: 'America/Sao_Paulo', milliseconds: false }, '2024-01-14T23:30:45-03:00'],
  [{ zone: 'Asia/Kathmandu', milliseconds: false }, '2024-01-15T08:15:45+05:45'],
  [{ zone: 'Europe/London', milliseconds: false }, '2024-01-15T02:30:45+00:00'],
  [{ zone: '-03:30', milliseconds: false }, '2024-01-14T23:00:45-03:30'],
  [{ zone: 'America/Mexico_City', zoneOffset: false, milliseconds: false }, '2024-01-14T20:30:45'],
])('with %o a Date is written as %s', async (wire, text) => {
  expect(await moment.write({ v }, { wire })).toBe(`<v>${text}</v>`)
})

it('leaves text as it is, and values.zone alone changes no dateTime', async () => {
  const text = '2024-01-15T02:30:45.9Z'
  expect(await moment.write({ v: text }, { wire: { zone: '-03:00', milliseconds: false } })).toContain(text)
  expect(await moment.write({ v }, { values: { zone: 'Europe/Paris' } })).toContain(v.toISOString())
})

it('gives a date its day in the zone', async () => {
  expect(await (await single('date')).write({ v }, { wire: { zone: '-03:00' } })).toBe('<v>2024-01-14</v>')
})

it('reads back a Date that went without an offset', async () => {
  const options = { values: { zone: 'Asia/Tokyo' }, wire: { zoneOffset: false } }
  expect(await moment.write({ v }, options)).toBe('<v>2024-01-15T11:30:45.987</v>')
  expect(await moment.roundTrip({ v }, options)).toEqual({ v })
})

it('keeps the instant in any zone and century', async () => {
  const dates = fc.date({ min: new Date('1700-01-01'), max: new Date('2200-01-01'), noInvalidDate: true })
  const zones = fc.constantFrom('Asia/Manila', 'Europe/Amsterdam', 'America/St_Johns', 'Pacific/Kiritimati', '+14:00')
  const keeps = async (date, zone) =>
    void expect((await moment.roundTrip({ v: date }, { wire: { zone } })).v).toEqual(date)
  await fc.assert(fc.asyncProperty(dates, zones, keeps), { seed: 18 })
})

it('refuses an unknown zone and an invalid Date', async () => {
  for (const zone of ['Mars/Olympus', '+25:00'])
    await expect(moment.write({ v }, { wire: { zone } })).rejects.toThrow('wire.zone must be')
  await expect(moment.write({ v: new Date(Number.NaN) }, { wire: { zone: '-03:00' } })).rejects.toThrow('invalid Date')
})
