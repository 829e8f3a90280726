import {
  BUILTINS,
  canonical,
  compareDecimals,
  effectiveFacets,
  familyOf,
  isDecimalText,
  type Literal,
  normalizeLiteral,
  type SimpleType,
} from '../../schema/index.js'
import { changed, compareRule, effectOf, type Note } from './change.js'

/** Each takes all the texts of those before it. */
const LADDERS = [
  ['language', 'NCName', 'Name', 'NMTOKEN', 'token', 'normalizedString'],
  ['integer', 'decimal', 'double'],
  ['float', 'double'],
]
/** Each keeps fewer texts apart than the one before. */
const WHITE_SPACES = ['preserve', 'replace', 'collapse']
const LIMITS = ['minLength', 'maxLength', 'totalDigits', 'fractionDigits'] as const

const isInteger = (name: string): boolean => ['int', 'long'].includes(BUILTINS[name].family)

function includes(wide: string, narrow: string): boolean {
  if (wide === narrow || wide === 'string' || wide === 'anySimpleType') return true
  if (isInteger(wide) && isInteger(narrow)) {
    const [outer, inner] = [BUILTINS[wide], BUILTINS[narrow]]
    return (outer.min ?? -Infinity) <= (inner.min ?? -Infinity) && (outer.max ?? Infinity) >= (inner.max ?? Infinity)
  }
  const rung = isInteger(narrow) ? 'integer' : narrow
  return LADDERS.some((ladder) => ladder.includes(rung) && ladder.indexOf(wide) > ladder.indexOf(rung))
}

export const literalValue = (type: SimpleType, literal: Literal): string =>
  canonical(type, normalizeLiteral(type, literal))

const nameOf = (type: SimpleType): string => (type.itemType ? 'a list' : type.memberTypes ? 'a union' : type.builtin)

function takesAllOf(wide: SimpleType, narrow: SimpleType): boolean {
  let takes = true
  compareSimple(narrow, wide, (effect) => {
    takes &&= effect === 'widens' || effect === 'keeps'
  })
  return takes
}

function covers(wide: SimpleType, narrow: SimpleType): boolean {
  if (narrow.memberTypes || wide.memberTypes) {
    const takers = wide.memberTypes ?? [wide]
    return (narrow.memberTypes ?? [narrow]).every((member) => takers.some((taker) => takesAllOf(taker, member)))
  }
  return !wide.itemType && includes(wide.builtin, narrow.builtin)
}

export function compareSimple(old: SimpleType, next: SimpleType, note: Note): void {
  if (old.itemType && next.itemType) compareSimple(old.itemType, next.itemType, note)
  else {
    const effect = effectOf(covers(next, old), covers(old, next))
    const areUnions = old.memberTypes && next.memberTypes
    if (effect !== 'keeps')
      note(effect, areUnions ? 'The members of the union change' : changed('type', nameOf(old), nameOf(next)))
  }
  compareWhiteSpace(old, next, note)
  compareEnumerations(old, next, note)
  const [before, after] = [patternsOf(old), patternsOf(next)]
  compareRule('pattern', before, after, note)
  for (const facet of LIMITS) {
    const [was, is] = [limitOf(old, facet), limitOf(next, facet)]
    if (was !== is) note(is > was === (facet === 'minLength') ? 'narrows' : 'widens', changed(facet, was, is))
  }
  for (const end of ['min', 'max'] as const) compareBounds(old, next, end, note)
}

const setsWhiteSpace = ({ base, whiteSpace }: SimpleType): boolean =>
  base !== undefined && (base.whiteSpace !== whiteSpace || setsWhiteSpace(base))

/** Between built-in types, the change of type says it already. */
function compareWhiteSpace(old: SimpleType, next: SimpleType, note: Note): void {
  const [was, is] = [old, next].map(({ whiteSpace }) => WHITE_SPACES.indexOf(whiteSpace))
  if (was !== is && [old, next].some(setsWhiteSpace))
    note(is > was ? 'narrows' : 'widens', changed('whiteSpace', old.whiteSpace, next.whiteSpace))
}

function limitOf(type: SimpleType, facet: (typeof LIMITS)[number]): number {
  const facets = effectiveFacets(type)
  const exact = facet.endsWith('Length') ? facets.length : undefined
  return exact ?? facets[facet] ?? (facet === 'minLength' ? 0 : Infinity)
}

function patternsOf(type: SimpleType): string | undefined {
  const own = type.facets.patterns && [...type.facets.patterns].sort().join('|')
  return [type.base && patternsOf(type.base), own].filter(Boolean).join(' and ') || undefined
}

function compareEnumerations(old: SimpleType, next: SimpleType, note: Note): void {
  const [was, is] = [old, next].map((type) => {
    const values = effectiveFacets(type).enumeration?.map((literal) => literalValue(type, literal))
    return values && new Set(values)
  })
  if (was && is) {
    for (const value of was) if (!is.has(value)) note('narrows', `The value "${value}" is removed`)
    for (const value of is) if (!was.has(value)) note('widens', `The value "${value}" is added`)
  } else compareRule('enumeration', was && [...was].join(', '), is && [...is].join(', '), note)
}

function compareBounds(old: SimpleType, next: SimpleType, end: 'min' | 'max', note: Note): void {
  const [was, is] = [old, next].map((type) => boundOf(type, end))
  const what = end === 'min' ? 'lower bound' : 'upper bound'
  const [before, after] = [was, is].map((bound) => bound && `${bound.text}${bound.isOpen ? ' (exclusive)' : ''}`)
  const order = was && is ? orderOf(next, is.text, was.text) : Number.NaN
  if (!was || !is || Number.isNaN(order)) {
    compareRule(what, before, after, note)
    return
  }
  const tightening = (end === 'min' ? order : -order) || Number(is.isOpen) - Number(was.isOpen)
  if (tightening !== 0) note(tightening > 0 ? 'narrows' : 'widens', changed(what, before, after))
}

function orderOf(type: SimpleType, a: string, b: string): number {
  if (isDecimalText(a) && isDecimalText(b)) return compareDecimals(a, b)
  const isDate = familyOf(type) === 'dateTime' || type.builtin === 'date'
  return isDate ? Date.parse(a) - Date.parse(b) : Number(a) - Number(b)
}

function boundOf(type: SimpleType, end: 'min' | 'max'): { text: string; isOpen: boolean } | undefined {
  const open = type.facets[`${end}Exclusive`]
  const text = open ?? type.facets[`${end}Inclusive`]
  return text === undefined ? type.base && boundOf(type.base, end) : { text, isOpen: open !== undefined }
}
