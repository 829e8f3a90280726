import { messageOf } from '../../base/index.js'
import { BUILTINS, compilePattern } from '../../schema/index.js'
import type { Bounds, Facet, TypeReference } from '../metadata.js'
import type ts from '../source/compiler.js'
import { failAt } from '../source/errors.js'
import type { Mapping, Site } from './mapping.js'
import { xsdPattern } from './xsd-pattern.js'

const COUNT = /^\d+$/
const DIGITS = /^-?\d+(\.\d+)?$/
const REAL = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i
const ZONE = '(Z|[-+]\\d\\d:\\d\\d)?'

/** For each type that a facet fits, the form of its value. */
type Forms = Record<string, RegExp>

const BOUND: Forms = {
  int: /^-?\d+$/,
  long: /^-?\d+$/,
  decimal: DIGITS,
  double: REAL,
  date: new RegExp(`^\\d{4}-\\d\\d-\\d\\d${ZONE}$`),
  dateTime: new RegExp(`^\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?${ZONE}$`),
}
const PATTERN: Forms = Object.fromEntries(
  ['string', 'decimal', 'date', 'time', 'dateTime', 'duration', 'int', 'long', 'double'].map((type) => [type, /./]),
)
const LENGTH: Forms = { string: COUNT, base64Binary: COUNT }

/** By JSDoc tag. */
const FACETS = new Map<string, [name: string, forms: Forms]>([
  ['minimum', ['minInclusive', BOUND]],
  ['maximum', ['maxInclusive', BOUND]],
  ['exclusiveMinimum', ['minExclusive', BOUND]],
  ['exclusiveMaximum', ['maxExclusive', BOUND]],
  ['length', ['length', LENGTH]],
  ['minLength', ['minLength', LENGTH]],
  ['maxLength', ['maxLength', LENGTH]],
  ['pattern', ['pattern', PATTERN]],
  ['xsdPattern', ['pattern', PATTERN]],
  ['totalDigits', ['totalDigits', { decimal: /^[1-9]\d*$/, int: /^[1-9]\d*$/, long: /^[1-9]\d*$/ }]],
  ['fractionDigits', ['fractionDigits', { decimal: COUNT }]],
])

export const isFacet = (tag: ts.JSDocTag): boolean => FACETS.has(tag.tagName.text)

export const isBound = (tag: ts.JSDocTag): boolean => /^m(in|ax)Items$/.test(tag.tagName.text)

/** Whether a facet's tag takes this text on a built-in type. */
export const takesFacet = (tag: string, base: string, text: string): boolean =>
  FACETS.get(tag)?.[1][formOf(base)]?.test(text) ?? false

/** The tag of each facet that has one. Of the two for a pattern, that in XML Schema's syntax. */
export const FACET_TAGS = new Map([...FACETS].map(([tag, [name]]) => [name, tag]))

/** The built-in type whose facets a type has. */
function formOf(base: string): string {
  const family = BUILTINS[base]?.family
  if (family === 'calendar') return base === 'date' ? base : 'time'
  return family === 'hexBinary' ? 'base64Binary' : (family ?? base)
}

/** From the source, since the compiler takes an @ or a brace in a pattern for more JSDoc. */
function textOf(tag: ts.JSDocTag): string {
  const [line] = tag
    .getSourceFile()
    .text.slice(tag.tagName.end, tag.parent.end - 2)
    .split(/[\r\n]/)
  return line.replace(/\s@\w+(\s.*)?$/, '').trim()
}

/** What `@minItems` and `@maxItems` say, if they are among the tags. */
export function boundsIn(tags: ts.JSDocTag[], site: Site): Bounds | undefined {
  let bounds: Bounds | undefined
  for (const tag of tags.filter(isBound)) {
    const [name, text] = [tag.tagName.text, textOf(tag)]
    const fail = (problem: string): never => failAt(tag, `${site.label}: @${name} ${problem}`)
    if (!COUNT.test(text)) fail(`cannot take the value ${JSON.stringify(text)}`)
    bounds = { ...bounds, [name.slice(0, 'min'.length)]: Number(text) }
    const { min = 0, max = Infinity } = bounds
    if (max < 2) fail('must be at least 2, since an element that cannot repeat is no array')
    if (min > max) fail('leaves no length that the array may have')
  }
  return bounds
}

/** A simple type with more facets. A later facet replaces an earlier one of its name. */
export function restricted(type: TypeReference, tags: ts.JSDocTag[], site: Site, { table }: Mapping): TypeReference {
  if (tags.length === 0) return type
  const defined = table.find(type)
  const simple = defined?.kind === 'restriction' ? defined : undefined
  const base = simple?.base ?? type.name
  const added = new Map(tags.map((tag) => readFacet(tag, base, site)).map((facet) => [facet.name, facet]))
  const facets = [...(simple?.facets ?? []).filter(({ name }) => !added.has(name)), ...added.values()]
  return table.defineLocal(site.fallbackName, base, facets, simple?.converter)
}

function readFacet(tag: ts.JSDocTag, base: string, site: Site): Facet {
  const [name, forms] = FACETS.get(tag.tagName.text) as [string, Forms]
  const fail = (problem: string): never => failAt(tag, `${site.label}: @${tag.tagName.text} ${problem}`)
  if (!Object.hasOwn(forms, formOf(base))) fail(`does not fit ${base}; it fits ${Object.keys(forms).join(', ')}`)
  const text = textOf(tag)
  if (!takesFacet(tag.tagName.text, base, text)) fail(`cannot take the value ${JSON.stringify(text)} on ${base}`)
  try {
    return { name, value: name === 'pattern' ? patternOf(tag, text) : text }
  } catch (error) {
    return fail(`${text}: ${messageOf(error)}`)
  }
}

function patternOf(tag: ts.JSDocTag, text: string): string {
  if (tag.tagName.text === 'pattern') return xsdPattern(text)
  // A comment cannot hold its own end.
  const pattern = text.replaceAll('*\\/', '*/')
  if (!compilePattern(pattern)) throw new SyntaxError('XML Schema cannot read it')
  return pattern
}
