import { type Budget, unlessThrown } from '../../base/index.js'

const DAY = 86_400_000
const formats = new Map<string, Intl.DateTimeFormat>()

function formatFor(timeZone: string): Intl.DateTimeFormat {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' })
  formats.set(timeZone, format)
  return format
}

const FIXED_OFFSET = /^[+-]((0\d|1[0-3]):[0-5]\d|14:00)$/

export const isZone = (zone: string): boolean =>
  zone === 'UTC' || FIXED_OFFSET.test(zone) || unlessThrown(RangeError, () => formatFor(zone)) !== undefined

/** Milliseconds that the zone's clocks are ahead of UTC at an instant. */
export function offsetAt(instant: number, zone: string): number {
  if (zone === 'UTC') return 0
  const offset = FIXED_OFFSET.test(zone) ? zone : formatFor(zone).format(instant)
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /([+-])(\d+):(\d+)(?::(\d+))?$/.exec(offset) ?? []
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
}

/** By zone and by day. Asking `Intl` takes longer than reading a dozen elements. */
const midnightOffsets = new Map<string, Map<number, number>>()
const MOST_DAYS = 100_000
const UNITS_PER_QUESTION = 8

function offsetAtMidnight(day: number, zone: string, budget?: Budget): number {
  const known = midnightOffsets.get(zone) ?? new Map<number, number>()
  let offset = known.get(day)
  if (offset === undefined) {
    budget?.spendOnServer(UNITS_PER_QUESTION)
    offset = offsetAt(day * DAY, zone)
    if (known.size >= MOST_DAYS) known.clear()
    midnightOffsets.set(zone, known.set(day, offset))
  }
  return offset
}

/** The instant at which the zone's clocks show `clock`. Round a change of offset, the earlier offset counts. */
export function instantOf(clock: number, zone: string, budget?: Budget): number {
  if (zone === 'UTC') return clock
  const day = Math.floor(clock / DAY)
  const [before, after] = [offsetAtMidnight(day - 1, zone, budget), offsetAtMidnight(day + 2, zone, budget)]
  if (before === after) return clock - before
  budget?.spendOnServer(2 * UNITS_PER_QUESTION)
  const fits = (offset: number): boolean => offsetAt(clock - offset, zone) === offset
  return clock - (fits(before) || !fits(after) ? before : after)
}
