import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseMoment } from '../../src/schema/index.js'

test("every instant of the engine's calendar is read as the engine writes it", () => {
  const dates = fc.date({ noInvalidDate: true }).filter((date) => date.getUTCFullYear() !== 0)
  const recent = fc.date({ noInvalidDate: true, min: new Date('0001-01-01'), max: new Date('2401-01-01') })
  fc.assert(
    fc.property(fc.oneof(dates, recent), (date) => {
      const text = date.toISOString().replace(/^(?:\+|(-))0{0,2}/, '$1')
      expect(parseMoment('dateTime', text)).toEqual({ clock: date.getTime(), finer: 0, offset: 0 })
    }),
    { seed: 16, numRuns: 2000 },
  )
})

test.each([
  ['time', '09:30:00.5-05:30', '1972-01-01T09:30:00.500Z', -330],
  ['gYear', '2024-05:00', '2024-01-01', -300],
  ['gYearMonth', '12024-05', '+012024-05-01', undefined],
  ['gMonth', '--05--+14:00', '1972-05-01', 840],
  ['gMonthDay', '--02-29', '1972-02-29', undefined],
  ['gDay', '---31Z', '1972-01-31', 0],
])('the %s %s has its fields in their places', (builtin, text, clock, minutes) => {
  expect(parseMoment(builtin, text)).toEqual({
    clock: Date.parse(clock),
    finer: 0,
    offset: minutes && minutes * 60_000,
  })
})

test.each([
  '1900-02-29',
  '2024-04-31',
  '2024-13-01',
  '0000-01-01',
  '275760-09-14',
  '2024-01-01+14:01',
  '2024-01-01+01:60',
])('%s is no date', (text) => expect(parseMoment('date', text)).toBeUndefined())
