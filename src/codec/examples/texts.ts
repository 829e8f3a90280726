import type RandExp from 'randexp'
import { randExp } from '../../base/libraries.cjs'
import {
  BUILTINS,
  effectiveFacets,
  type Facets,
  familyOf,
  formatDecimal,
  type Literal,
  parseMoment,
  type SimpleType,
  translatePattern,
} from '../../schema/index.js'
import { Scope } from '../../xml/index.js'
import { CALENDAR_SAMPLES } from '../scalars/primitives.js'

const USUAL: Record<string, string> = {
  boolean: 'true',
  dateTime: '2024-05-17T09:30:00Z',
  ...CALENDAR_SAMPLES,
  duration: 'P1D',
  anyURI: 'https://example.com/',
  language: 'en',
  IDREF: 'id1',
}
const LONGEST_TEXT = 1_000_000
const MOST_WORK_PER_PATTERN = 4 * LONGEST_TEXT
const ATTEMPTS_PER_PATTERN = 60
/** Tried in turn, so that a class gives characters that a person would type, where it has any. */
const ALPHABETS = [
  'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789',
  '-_.,:;/+*=!?#$%&@()[]{}<>|~^\'"`\\',
  ' ',
]

/** Texts that a simple type may take, the most natural first. The caller keeps the first that the type does take. */
export function* candidateTexts(type: SimpleType, name: string): Iterable<Literal> {
  const facets = effectiveFacets(type)
  if ((facets.length ?? facets.minLength ?? 0) > LONGEST_TEXT) return
  const plain = (text: string): Literal => ({ text, scope: Scope.ROOT })
  // An enumeration often starts with the empty string, which shows nothing.
  for (const literal of facets.enumeration ?? []) if (literal.text !== '') yield literal
  yield* facets.enumeration?.filter(({ text }) => text === '') ?? []
  for (const member of type.memberTypes ?? []) yield* candidateTexts(member, name)
  if (type.itemType) {
    const count = facets.length ?? Math.min(Math.max(facets.minLength ?? 1, 1), facets.maxLength ?? Infinity)
    for (const item of candidateTexts(type.itemType, name))
      yield { ...item, text: Array(count).fill(item.text).join(' ') }
  } else if (!type.memberTypes) yield* naturalTexts(type, facets, name).map(plain)
  for (let step: SimpleType | undefined = type; step; step = step.base) {
    for (const pattern of step.facets.patterns ?? [])
      for (const text of matchingTexts(pattern, facets)) yield plain(text)
  }
}

function naturalTexts(type: SimpleType, facets: Facets, name: string): string[] {
  const { length, minLength = length ?? 0, maxLength = length ?? Infinity } = facets
  const fitted = (text: string): string => text.padEnd(minLength, 'x').slice(0, maxLength)
  const usual = USUAL[type.builtin]
  switch (familyOf(type)) {
    case 'string':
      return [fitted(usual ?? name), fitted('text')]
    case 'QName':
      return ['name']
    case 'base64Binary':
      return [Buffer.from(fitted('data')).toString('base64')]
    case 'hexBinary':
      return [Buffer.from(fitted('data')).toString('hex').toUpperCase()]
    case 'int':
    case 'long':
    case 'decimal':
    case 'double':
      return numberTexts(type, facets)
    default:
      return [
        usual,
        ...inOtherZones(usual),
        ...boundsOf(facets).flatMap((bound) => [bound, ...neighbours(type, bound)]),
      ]
  }
}

/** A pattern often demands a zone, or an offset, or forbids both. */
const inOtherZones = (text: string): string[] => ['+00:00', 'Z', ''].map((zone) => text.replace(/Z?$/, zone))

const boundsOf = ({ minInclusive, maxInclusive, minExclusive, maxExclusive }: Facets): string[] =>
  [minInclusive, maxInclusive, minExclusive, maxExclusive].filter((bound) => bound !== undefined)

function numberTexts(type: SimpleType, facets: Facets): string[] {
  const bounds = boundsOf(facets)
  const nextTo = bounds.flatMap((bound) => {
    const whole = BigInt(/^-?\d+/.exec(bound)?.[0] ?? 0)
    return [String(whole + 1n), String(whole - 1n)]
  })
  const middle = (Number(bounds[0]) + Number(bounds[1])) / 2
  const isWhole = BUILTINS[type.builtin].family === 'int' || BUILTINS[type.builtin].family === 'long'
  return [
    isWhole ? '1' : '1.5',
    '1',
    ...bounds,
    ...nextTo,
    ...(Number.isFinite(middle) ? [formatDecimal(middle)] : []),
    '0',
    '-1',
  ]
}

/** The bound with each of its numbers one up and one down, the least significant first. */
function neighbours(type: SimpleType, bound: string): string[] {
  const texts = [...bound.matchAll(/\d+/g)]
    .reverse()
    .flatMap(({ 0: digits, index }) =>
      [1, -1].map(
        (step) =>
          bound.slice(0, index) +
          String(Number(digits) + step).padStart(digits.length, '0') +
          bound.slice(index + digits.length),
      ),
    )
  return familyOf(type) === 'duration' ? texts : texts.filter((text) => parseMoment(type.builtin, text))
}

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`

/** randexp reads no Unicode properties and no subtraction, so each class is narrowed to a list of its members. */
function narrowClass(characterClass: string): string {
  const takes = new RegExp(characterClass, 'v')
  for (const alphabet of ALPHABETS) {
    const members = [...alphabet].filter((character) => takes.test(character))
    if (members.length > 0) return `[${members.map(escaped).join('')}]`
  }
  let code = 9
  while (code < 0xffff && !takes.test(String.fromCharCode(code))) code++
  return escaped(String.fromCharCode(code))
}

function* matchingTexts(pattern: string, facets: Facets): Iterable<string> {
  let generator: RandExp
  try {
    generator = new (randExp())(translatePattern(pattern, narrowClass))
  } catch {
    // A broken pattern restricts nothing.
    return
  }
  let seed = 1
  let work = 0
  const wanted = facets.length ?? facets.minLength ?? 1
  for (let attempt = 0; attempt < ATTEMPTS_PER_PATTERN; attempt++) {
    // Repetitions stay short, or reach for the length that is wanted; some attempts take the most that they may.
    generator.max = attempt % 2 === 0 ? 3 : wanted - (attempt % 5 === 0 ? 0 : Math.min(wanted, attempt % 7))
    const spread = attempt % 2 === 0 ? 62 : Math.max(62, wanted)
    generator.randInt = (from: number, to: number): number => {
      // A repeat asks for its count here, so this stops counts that multiply.
      work += 1 + from
      if (work > MOST_WORK_PER_PATTERN) throw new RangeError('the pattern has no short text')
      seed = (seed * 48_271) % 2_147_483_647
      const highest = Math.min(to, from + spread)
      return attempt % 4 === 3 && to - from === generator.max ? highest : from + (seed % (highest - from + 1))
    }
    let text: string
    try {
      text = generator.gen()
    } catch (error) {
      if (error instanceof RangeError) return
      throw error
    }
    if (text !== '' || attempt === ATTEMPTS_PER_PATTERN - 1) yield text
  }
}
