import { memoize, replaceInSlices } from '../base/index.js'
import { expandedName } from '../xml/index.js'
import { BUILTINS, familyOf, normalizeSpace } from './builtins.js'
import { durationSeconds, parseMoment } from './calendar.js'
import type { Facets, Literal, SimpleType } from './model.js'
import { compareDecimals, decimalDigits, isDecimalText, parseDouble } from './numbers.js'
import { compilePattern } from './pattern.js'

/**
 * Says what is wanted of a text that breaks a facet; `undefined` if it breaks none.
 * The text is of the type's family, with its white space normalised and a QName expanded.
 */
export type FacetCheck = (text: string) => string | undefined

const SHOWN_VALUES = 12
const SPACE = 0x20
const HIGH_SURROGATE = /[\uD800-\uDBFF]/
const BOUNDS = [
  ['minInclusive', 'at least', (order: number) => order >= 0],
  ['maxInclusive', 'at most', (order: number) => order <= 0],
  ['minExclusive', 'more than', (order: number) => order > 0],
  ['maxExclusive', 'less than', (order: number) => order < 0],
] as const

/** All facets of a type and its ancestors as one check; `undefined` if there are none. */
export function facetCheckOf(type: SimpleType): FacetCheck | undefined {
  const checks = checksOf(type)
  if (checks.length === 0) return undefined
  return (text) => {
    for (const check of checks) {
      const wanted = check(text)
      if (wanted) return wanted
    }
    return undefined
  }
}

const checksOf = memoize((type: SimpleType): FacetCheck[] => {
  const own = [...enumerationChecks(type), ...lengthChecks(type), ...digitChecks(type), ...boundChecks(type)]
  const { lexical } = BUILTINS[type.builtin]
  if (!type.base && lexical) own.push((text) => (lexical().test(text) ? undefined : `a valid ${type.builtin}`))
  return [...own, ...(type.base ? checksOf(type.base) : []), ...patternChecks(type.facets)]
})

/** The facets in force, each from the nearest restriction that states it. */
export const effectiveFacets = (type: SimpleType): Facets => ({
  ...(type.base && effectiveFacets(type.base)),
  ...type.facets,
})

const withItems = (list: string, change: (item: string) => string): string =>
  replaceInSlices(list, /[^ ]+/g, change, / /g)

const withoutSpaces = (text: string): string => replaceInSlices(text, / /g, '')

/** How many code units of a text lie in a range. A global match would keep them all. */
function countIn(text: string, first: number, last = first): number {
  let count = 0
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code >= first && code <= last) count++
  }
  return count
}

/** A schema's text in the form that the checks take. */
export function normalizeLiteral(type: SimpleType, { text, scope }: Literal): string {
  const normal = normalizeSpace(text, type.whiteSpace)
  const { itemType } = type
  if (itemType) {
    const hasNames = familyOf(itemType) === 'QName' || itemType.itemType
    return hasNames ? withItems(normal, (item) => normalizeLiteral(itemType, { text: item, scope })) : normal
  }
  const name = familyOf(type) === 'QName' ? scope.resolve(normal) : undefined
  return name ? expandedName(name) : normal
}

/** One spelling for all texts of one value. */
export function canonical(type: SimpleType, text: string): string {
  const { itemType, memberTypes } = type
  if (itemType) return withItems(text, (item) => canonical(itemType, item))
  if (memberTypes) {
    const collapsed = normalizeSpace(text, 'collapse')
    return memberTypes.map((member) => canonical(member, collapsed)).find((other) => other !== collapsed) ?? collapsed
  }
  switch (familyOf(type)) {
    case 'boolean':
      return text.replace(/^1$/, 'true').replace(/^0$/, 'false')
    case 'int':
    case 'long':
    case 'decimal': {
      if (!isDecimalText(text)) return text
      const { whole, fraction } = decimalDigits(text)
      return `${text[0] === '-' && whole + fraction ? '-' : ''}${whole || '0'}${fraction && '.'}${fraction}`
    }
    case 'hexBinary':
      return text.toUpperCase()
    case 'base64Binary':
      return withoutSpaces(text)
    default:
      return String(magnitude(type, text) ?? text)
  }
}

/** Where a floating-point number, a moment or a duration lies on its line. */
function magnitude(type: SimpleType, text: string): number | undefined {
  const family = familyOf(type)
  if (family === 'duration') return durationSeconds(text)
  if (family === 'double') {
    const value = parseDouble(text)
    return type.builtin === 'float' && value ? Math.fround(value) : value
  }
  const moment = family === 'dateTime' || family === 'calendar' ? parseMoment(type.builtin, text) : undefined
  return moment && moment.clock - (moment.offset ?? 0) + moment.finer
}

/** `undefined` if the two cannot be compared, as with a bound that is not of its type. */
function compare(type: SimpleType, text: string, bound: string): number | undefined {
  if (isExactNumber(type)) return isDecimalText(bound) ? compareDecimals(text, bound) : undefined
  const [value, limit] = [magnitude(type, text), magnitude(type, bound)]
  if (value === undefined || limit === undefined) return undefined
  return value === limit ? 0 : value - limit
}

const isExactNumber = (type: SimpleType): boolean => ['int', 'long', 'decimal'].includes(familyOf(type) ?? '')

function* enumerationChecks(type: SimpleType): Iterable<FacetCheck> {
  const texts = type.facets.enumeration?.map((literal) => normalizeLiteral(type, literal))
  if (!texts) return
  const allowed = new Set([...texts, ...texts.map((text) => canonical(type, text))])
  const shown = texts.slice(0, SHOWN_VALUES).map((text) => JSON.stringify(text))
  const wanted = `one of ${shown.join(', ')}${texts.length > shown.length ? ` and ${texts.length - shown.length} more` : ''}`
  yield (text) => (allowed.has(text) || allowed.has(canonical(type, text)) ? undefined : wanted)
}

function* patternChecks({ patterns }: Facets): Iterable<FacetCheck> {
  const alternatives = patterns?.map(compilePattern)
  if (!alternatives || alternatives.includes(undefined)) return
  const wanted = `text that matches ${patterns?.join(' or ')}`
  yield (text) => (alternatives.some((pattern) => pattern?.test(text)) ? undefined : wanted)
}

function measureOf(type: SimpleType): [unit: string, measure: (text: string) => number] {
  if (type.itemType) return ['items', (text) => (text ? countIn(text, SPACE) + 1 : 0)]
  if (familyOf(type) === 'hexBinary') return ['bytes', (text) => text.length / 2]
  if (familyOf(type) === 'base64Binary') return ['bytes', (text) => Buffer.byteLength(withoutSpaces(text), 'base64')]
  return ['characters', (text) => text.length - (HIGH_SURROGATE.test(text) ? countIn(text, 0xd800, 0xdbff) : 0)]
}

function* lengthChecks(type: SimpleType): Iterable<FacetCheck> {
  const { length, minLength = length ?? 0, maxLength = length ?? Infinity } = type.facets
  if ((minLength === 0 && maxLength === Infinity) || familyOf(type) === 'QName') return
  const [unit, measure] = measureOf(type)
  yield (text) => {
    const size = measure(text)
    if (size >= minLength && size <= maxLength) return undefined
    if (minLength === maxLength) return `exactly ${minLength} ${unit}`
    return size < minLength ? `at least ${minLength} ${unit}` : `at most ${maxLength} ${unit}`
  }
}

function* digitChecks(type: SimpleType): Iterable<FacetCheck> {
  const { totalDigits = Infinity, fractionDigits = Infinity } = type.facets
  if (Math.min(totalDigits, fractionDigits) === Infinity || !isExactNumber(type)) return
  yield (text) => {
    const { whole, fraction } = decimalDigits(text)
    if (fraction.length > fractionDigits) return `at most ${fractionDigits} digits after the point`
    return whole.length + fraction.length > totalDigits ? `at most ${totalDigits} digits` : undefined
  }
}

function* boundChecks(type: SimpleType): Iterable<FacetCheck> {
  for (const [facet, words, holds] of BOUNDS) {
    const bound = type.facets[facet]
    if (bound === undefined) continue
    yield (text) => {
      const order = compare(type, text, bound)
      return order === undefined || holds(order) ? undefined : `${words} ${bound}`
    }
  }
}
