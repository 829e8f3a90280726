const YEAR = '(?<year>-?(?:[1-9]\\d{4,8}|\\d{4}))'
const MONTH = '(?<month>\\d\\d)'
const DAY = '(?<day>\\d\\d)'
const TIME = '(?<hour>\\d\\d):(?<minute>\\d\\d):(?<second>\\d\\d)(?:\\.(?<fraction>\\d+))?'
const shape = (body: string): RegExp => new RegExp(`^${body}(?<zone>Z|[+-]\\d\\d:\\d\\d)?$`)

const SHAPES: Record<string, RegExp> = {
  dateTime: shape(`${YEAR}-${MONTH}-${DAY}T${TIME}`),
  date: shape(`${YEAR}-${MONTH}-${DAY}`),
  time: shape(TIME),
  gYear: shape(YEAR),
  gYearMonth: shape(`${YEAR}-${MONTH}`),
  // The first edition of the specification had `--MM--`.
  gMonth: shape(`--${MONTH}(?:--)?`),
  gMonthDay: shape(`--${MONTH}-${DAY}`),
  gDay: shape(`---${DAY}`),
}
const LEAP_YEAR = '1972'

export interface Moment {
  /** The reading of the clock, as if it were UTC, in whole milliseconds. */
  readonly clock: number
  /** What the text gives beyond that, as a part of a millisecond. */
  readonly finer: number
  /** Milliseconds east of UTC; absent if the text names no zone. */
  readonly offset?: number
}

/** Reads a value of one of the date and time types; `undefined` if the text is not one. */
export function parseMoment(builtin: string, text: string): Moment | undefined {
  const fields = SHAPES[builtin].exec(text)?.groups
  if (!fields) return undefined
  const { year = LEAP_YEAR, month = '01', day = '01', hour = '0', minute = '0', second = '0', fraction = '' } = fields
  const date = new Date(0)
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day))
  if (Number(year) === 0 || date.getUTCMonth() !== Number(month) - 1) return undefined
  const seconds = (Number(hour) * 60 + Number(minute)) * 60 + Number(second)
  const isPastMidnight = seconds > 86_400 || (seconds === 86_400 && Number(fraction) > 0)
  if (Number(minute) > 59 || Number(second) > 59 || isPastMidnight) return undefined
  const offset = fields.zone === undefined ? undefined : offsetOf(fields.zone)
  if (Number.isNaN(offset)) return undefined
  return {
    clock: date.getTime() + seconds * 1000 + Number(fraction.slice(0, 3).padEnd(3, '0')),
    finer: fraction.length > 3 ? Number(`0.${fraction.slice(3)}`) : 0,
    offset,
  }
}

function offsetOf(zone: string): number {
  if (zone === 'Z') return 0
  const minutes = Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4))
  if (minutes > 14 * 60 || Number(zone.slice(4)) > 59) return Number.NaN
  return (zone[0] === '-' ? -minutes : minutes) * 60_000
}

const DURATION =
  /^(-)?P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d*)?|\.\d+)S)?)?$/
const MEAN_MONTH = 2_629_746
const SECONDS_IN = [12 * MEAN_MONTH, MEAN_MONTH, 86_400, 3600, 60, 1]

/** The length of a duration, with months of mean length; `undefined` if the text is not one. */
export function durationSeconds(text: string): number | undefined {
  const match = DURATION.exec(text)
  if (!match) return undefined
  const seconds = SECONDS_IN.reduce((sum, unit, index) => sum + unit * Number(match[index + 2] ?? 0), 0)
  return match[1] ? -seconds : seconds
}
