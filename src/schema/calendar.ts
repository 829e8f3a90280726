// Reads the date, time and duration types. `Date.parse` would take days that do not exist, and knows no `gMonth`.
const YEAR = '-?(?:[1-9]\\d{4,8}|\\d{4})'
const TIME = '\\d\\d:\\d\\d:\\d\\d(?:\\.\\d+)?'

/** Once a text has its shape, each field is at a known distance from the year's end. That is quicker than groups. */
interface Shape {
  readonly pattern: RegExp
  /** Without a year: where one would end, if the other fields stood as in a `dateTime`. */
  readonly yearEnd?: number
  readonly hasMonth: boolean
  readonly hasDay: boolean
  readonly hasTime: boolean
}

const shape = (layout: string, yearEnd?: number): Shape => ({
  pattern: new RegExp(
    `^${layout.replace(/MM|DD/g, '\\d\\d').replace('YYYY', YEAR).replace('hh:mm:ss', TIME)}(?:Z|[+-]\\d\\d:\\d\\d)?$`,
  ),
  yearEnd,
  hasMonth: layout.includes('MM'),
  hasDay: layout.includes('DD'),
  hasTime: layout.includes('hh'),
})

const SHAPES: Record<string, Shape> = {
  dateTime: shape('YYYY-MM-DDThh:mm:ss'),
  date: shape('YYYY-MM-DD'),
  time: shape('hh:mm:ss', -7),
  gYear: shape('YYYY'),
  gYearMonth: shape('YYYY-MM'),
  // The first edition of the specification had `--MM--`.
  gMonth: shape('--MM(?:--)?', 1),
  gMonthDay: shape('--MM-DD', 1),
  gDay: shape('---DD', -1),
}

const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
const LEAP_YEAR = 1972
/** A `Date` reaches so many days from 1970, both ways. */
const MOST_DAYS = 100_000_000
const DAYS_BEFORE_1970 = 719_468
const [PLUS, MINUS, COLON, ZULU] = [...'+-:Z'].map((character) => character.charCodeAt(0))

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
  const { pattern, yearEnd, hasMonth, hasDay, hasTime } = SHAPES[builtin]
  if (!pattern.test(text)) return undefined
  const yearStart = text.charCodeAt(0) === MINUS ? 1 : 0
  const at = yearEnd ?? endOfDigits(text, yearStart + 4)
  const year = yearEnd === undefined ? numberIn(text, yearStart, at) * (yearStart ? -1 : 1) : LEAP_YEAR
  const days = daysTo(year, hasMonth ? twoDigits(text, at + 1) : 1, hasDay ? twoDigits(text, at + 4) : 1)
  const offset = offsetIn(text)
  if (year === 0 || !(Math.abs(days) <= MOST_DAYS) || Number.isNaN(offset)) return undefined
  if (!hasTime) return { clock: days * 86_400_000, finer: 0, offset }
  const minute = twoDigits(text, at + 10)
  const second = twoDigits(text, at + 13)
  const seconds = (twoDigits(text, at + 7) * 60 + minute) * 60 + second
  const fraction = at + 16
  const places = text[fraction - 1] === '.' ? endOfDigits(text, fraction) - fraction : 0
  const milliseconds =
    numberIn(text, fraction, fraction + Math.min(places, 3)) * (places > 2 ? 1 : places > 1 ? 10 : 100)
  const finer = places > 3 ? Number(`0.${text.slice(fraction + 3, fraction + places)}`) : 0
  const isPastMidnight = seconds > 86_400 || (seconds === 86_400 && milliseconds + finer > 0)
  if (minute > 59 || second > 59 || isPastMidnight) return undefined
  return { clock: (days * 86_400 + seconds) * 1000 + milliseconds, finer, offset }
}

/** From 1 January 1970; NaN for a day that does not exist. */
function daysTo(year: number, month: number, day: number): number {
  const isLeapDay = month === 2 && day === 29 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0)
  if (!isLeapDay && !(day > 0 && day <= DAYS_IN_MONTH[month - 1])) return Number.NaN
  // In years that start with March, a leap day comes last, and every five months have 153 days.
  const years = month > 2 ? year : year - 1
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400)
  return years * 365 + leapDays + Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1 - DAYS_BEFORE_1970
}

function endOfDigits(text: string, from: number): number {
  let at = from
  while (at < text.length && text.charCodeAt(at) >= 48 && text.charCodeAt(at) <= 57) at++
  return at
}

function numberIn(text: string, start: number, end: number): number {
  let value = 0
  for (let at = start; at < end; at++) value = value * 10 + text.charCodeAt(at) - 48
  return value
}

const twoDigits = (text: string, at: number): number => (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48

/** That of the zone at the text's end; NaN if there can be no such zone. */
function offsetIn(text: string): number | undefined {
  const { length } = text
  if (text.charCodeAt(length - 1) === ZULU) return 0
  const sign = length > 6 && text.charCodeAt(length - 3) === COLON ? text.charCodeAt(length - 6) : 0
  if (sign !== PLUS && sign !== MINUS) return undefined
  const minutes = twoDigits(text, length - 5) * 60 + twoDigits(text, length - 2)
  if (minutes > 14 * 60 || twoDigits(text, length - 2) > 59) return Number.NaN
  return (sign === MINUS ? -minutes : minutes) * 60_000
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
