const YEAR = '(-?(?:[1-9]\\d{4,8}|\\d{4}))'
const TWO_DIGITS = '(\\d\\d)'
const TIME = '(\\d\\d):(\\d\\d):(\\d\\d)(?:\\.(\\d+))?'
/** Every shape has the same groups in the same order, since named ones are three times as slow. */
const [ABSENT, NO_TIME] = ['()', '()()()()']

const shape = (body: string): RegExp => new RegExp(`^${body}(Z|[+-]\\d\\d:\\d\\d)?$`)

const SHAPES: Record<string, RegExp> = {
  dateTime: shape(`${YEAR}-${TWO_DIGITS}-${TWO_DIGITS}T${TIME}`),
  date: shape(`${YEAR}-${TWO_DIGITS}-${TWO_DIGITS}${NO_TIME}`),
  time: shape(ABSENT.repeat(3) + TIME),
  gYear: shape(YEAR + ABSENT + ABSENT + NO_TIME),
  gYearMonth: shape(`${YEAR}-${TWO_DIGITS}${ABSENT}${NO_TIME}`),
  // The first edition of the specification had `--MM--`.
  gMonth: shape(`--${ABSENT}${TWO_DIGITS}(?:--)?${ABSENT}${NO_TIME}`),
  gMonthDay: shape(`--${ABSENT}${TWO_DIGITS}-${TWO_DIGITS}${NO_TIME}`),
  gDay: shape(`---${ABSENT}${ABSENT}${TWO_DIGITS}${NO_TIME}`),
}

const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
/** The calendar repeats after 400 years. `Date.UTC` takes a year below 100 for one of the twentieth century. */
const CYCLE = { years: 400, milliseconds: 146_097 * 86_400_000 }
const LEAP_YEAR = 1972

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
  const match = SHAPES[builtin].exec(text)
  if (!match) return undefined
  const year = match[1] ? Number(match[1]) : LEAP_YEAR
  const [month, day] = [twoDigits(match[2], 1), twoDigits(match[3], 1)]
  const isLeapDay = month === 2 && day === 29 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0)
  if (year === 0 || !(isLeapDay || (day > 0 && day <= DAYS_IN_MONTH[month - 1]))) return undefined
  const isEarly = year > 0 && year < 100
  const midnight = Date.UTC(isEarly ? year + CYCLE.years : year, month - 1, day) - (isEarly ? CYCLE.milliseconds : 0)
  const [minute, second, fraction = ''] = [twoDigits(match[5], 0), twoDigits(match[6], 0), match[7]]
  const seconds = (twoDigits(match[4], 0) * 60 + minute) * 60 + second
  const isPastMidnight = seconds > 86_400 || (seconds === 86_400 && Number(fraction) > 0)
  if (Number.isNaN(midnight) || minute > 59 || second > 59 || isPastMidnight) return undefined
  const offset = match[8] === undefined ? undefined : offsetOf(match[8])
  if (Number.isNaN(offset)) return undefined
  return {
    clock: midnight + seconds * 1000 + (fraction ? Number(fraction.slice(0, 3).padEnd(3, '0')) : 0),
    finer: fraction.length > 3 ? Number(`0.${fraction.slice(3)}`) : 0,
    offset,
  }
}

const twoDigits = (text: string, ifAbsent: number): number =>
  text ? (text.charCodeAt(0) - 48) * 10 + text.charCodeAt(1) - 48 : ifAbsent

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
