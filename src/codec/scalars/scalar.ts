// Builds a `Scalar` for each simple type of a contract, from a built-in type and the facets, lists and unions above it.
// Readers and writers of elements and attributes all convert text through one.
import { Budget, isDate, isSameValue, memoize, replaceEach } from '../../base/index.js'
import {
  canonical,
  type FacetCheck,
  type Family,
  facetCheckOf,
  familyOf,
  type Literal,
  normalizeLiteral,
  normalizeSpace,
  type SimpleType,
} from '../../schema/index.js'
import {
  type Declarations,
  indexOfForbidden,
  keyOf,
  type Leaf,
  parseExpandedName,
  type QName,
  type Scope,
} from '../../xml/index.js'
import { SWA_REF } from '../attachments.js'
import { expected, Mismatch, mapItems, shorten, unlessMismatch, within } from '../mismatch.js'
import type { CodecOptions } from '../options.js'
import { type Primitive, primitiveOf } from './primitives.js'

/** Both directions of a simple type. `checked` says whether its facets must hold. */
export interface Scalar {
  readonly type: SimpleType
  readonly family?: Family
  /** Whether empty text is a value of the type. */
  readonly takesEmpty: boolean
  /** Any text is a value as it stands, as for `xsd:string`. */
  readonly isPlainString?: boolean
  read(text: string, scope: Scope, options: CodecOptions, checked: boolean, budget?: Budget): unknown
  /** A quick way to `read` the usual texts, which gives `undefined` for others. It does not look at facets. */
  readonly glance?: (leaf: Leaf, options: CodecOptions) => unknown
  readonly hasFacets?: boolean
  /** A quick way to know that a value would be written, and read back the same. */
  staysAsItIs?(value: unknown): boolean
  /** Quick ways to know that `read` or `write` would throw, which is slow. A union asks its members first. */
  refusesText?(text: string, options: CodecOptions, checked: boolean): boolean
  refusesValue?(value: unknown, options: CodecOptions): boolean
  /** Lawful texts that a wrong one may stand for, as real servers send them. */
  mend(text: string, options: CodecOptions): string[]
  /** The text, not yet escaped. */
  write(value: unknown, names: Declarations, options: CodecOptions, checked: boolean): string
}

export const scalarOf: (type: SimpleType) => Scalar = memoize((type) => {
  if (type.itemType) return listScalar(type, scalarOf(type.itemType))
  return type.memberTypes ? unionScalar(type, type.memberTypes.map(scalarOf)) : new Atom(type)
})

function assertFacets(check: FacetCheck | undefined, text: string, shown: unknown = text): void {
  const wanted = check?.(text)
  if (wanted) throw expected(wanted, shown).of('facet')
}

/** A name without a prefix would be taken for one in the default namespace. */
export function requireNameable(name: QName, { defaultNamespace }: Declarations): QName {
  if (name.namespace || !defaultNamespace) return name
  throw new Mismatch(
    `names ${shorten(name.local)}, which has no namespace, so wire.prefixes must give ${defaultNamespace} a prefix`,
  ).of('prefix')
}

/** What a value takes from a message's budget beyond its element. */
const EXTRA_UNITS: Partial<Record<Family, number>> = { base64Binary: 2, hexBinary: 2, QName: 2, dateTime: 2 }

/** An empty element may have a default value. */
const textOf = (leaf: Leaf): string | undefined => (leaf.leafEnd > leaf.leafStart ? leaf.leafText : undefined)

function wordOf(leaf: Leaf): string | undefined {
  const { bytes, leafStart, leafEnd } = leaf
  for (let at = leafStart; at < leafEnd; at++) if (bytes[at] <= 32) return undefined
  return textOf(leaf)
}

class Atom implements Scalar {
  readonly family?: Family
  readonly takesEmpty: boolean
  readonly isPlainString: boolean
  readonly hasFacets: boolean
  readonly glance?: Scalar['glance']
  private readonly primitive: Primitive
  private readonly check?: FacetCheck
  private readonly extraUnits: number

  constructor(readonly type: SimpleType) {
    this.family = familyOf(type)
    this.takesEmpty = ['string', 'base64Binary', 'hexBinary'].includes(this.family ?? '')
    this.primitive = primitiveOf(type.builtin)
    this.check = facetCheckOf(type)
    this.hasFacets = this.check !== undefined
    const isText = this.family === 'string' && type !== SWA_REF
    this.isPlainString = isText && type.whiteSpace === 'preserve' && !this.check
    this.glance = isText ? (type.whiteSpace === 'preserve' ? textOf : wordOf) : this.primitive.glance
    this.extraUnits = (this.family && EXTRA_UNITS[this.family]) ?? 0
  }

  read(text: string, scope: Scope, options: CodecOptions, checked: boolean, budget?: Budget): unknown {
    // Base64 is often long and in lines, and its parser passes over white space anyway.
    const needsNormal = this.family !== 'base64Binary' || this.check
    let normal = needsNormal ? normalizeSpace(text, this.type.whiteSpace) : text
    if (this.family === 'QName') {
      budget?.spend(scope.searchCost)
      const name = scope.resolve(normal)
      if (name) normal = keyOf(name, budget ?? Budget.NONE)
    }
    if (this.extraUnits > 0) budget?.spendOnServer(this.extraUnits)
    const value = this.primitive.parse(normal, options, budget)
    if (value === undefined) throw expected(this.primitive.wanted, text)
    if (checked && this.check) assertFacets(this.check, normal)
    return value
  }

  staysAsItIs(value: unknown): boolean {
    if (typeof value === 'string') return this.isPlainString && value.length > 0 && indexOfForbidden(value) < 0
    return !this.check && (this.primitive.isOwnValue?.(value) ?? false)
  }

  refusesText(text: string, options: CodecOptions, checked: boolean): boolean {
    if (this.family === 'QName' || text.length > options.limits.digits) return false
    const normal = normalizeSpace(text, this.type.whiteSpace)
    return (
      unlessMismatch(() => this.primitive.parse(normal, options)) === undefined || (checked && !!this.check?.(normal))
    )
  }

  refusesValue(value: unknown, options: CodecOptions): boolean {
    return unlessMismatch(() => this.primitive.format(value, options)) === undefined
  }

  mend(text: string, options: CodecOptions): string[] {
    return [this.primitive.mend?.(normalizeSpace(text, this.type.whiteSpace), options) ?? []].flat()
  }

  write(value: unknown, names: Declarations, options: CodecOptions, checked: boolean): string {
    let text = this.primitive.format(value, options)
    if (text === undefined) throw expected(this.primitive.wanted, value)
    const { check } = this
    const wanted = check?.(normalizeSpace(text, this.type.whiteSpace))
    if (check && wanted) {
      const spelling = this.respell(text, check, options)
      if (spelling === undefined && checked) throw expected(wanted, value).of('facet')
      text = spelling ?? text
    }
    return this.family === 'QName' ? names.qualify(requireNameable(parseExpandedName(text), names)) : text
  }

  /** Another text for the same value, which the facets take. */
  private respell(text: string, check: FacetCheck, options: CodecOptions): string | undefined {
    return this.primitive.spellings?.(text).find((other) => this.spells(other, text, options) && !check(other))
  }

  private spells(other: string, text: string | undefined, options: CodecOptions): boolean {
    const isOfType = unlessMismatch(() => this.primitive.parse(other, options)) !== undefined
    return isOfType && canonical(this.type, other) === canonical(this.type, text ?? '')
  }
}

function forEachWord(text: string, visit: (word: string) => void): void {
  let start = 0
  for (let at = 0; at <= text.length; at++) {
    const code = at < text.length ? text.charCodeAt(at) : 32
    if (code !== 32 && code !== 9 && code !== 10 && code !== 13) continue
    if (at > start) visit(text.slice(start, at))
    start = at + 1
  }
}

function listScalar(type: SimpleType, item: Scalar): Scalar {
  const check = facetCheckOf(type)
  return {
    type,
    takesEmpty: true,
    read(text, scope, options, checked, budget) {
      const values: unknown[] = []
      try {
        forEachWord(text, (word) => {
          budget?.spendOnServer(1)
          values.push(item.read(word, scope, options, checked, budget))
        })
      } catch (error) {
        throw within(error, values.length)
      }
      if (checked && check) assertFacets(check, normalizeLiteral(type, { text, scope }))
      return values
    },
    mend: (text, options) => [replaceEach(text, /[^ \t\n\r]+/g, ([word]) => item.mend(word, options)[0] ?? word)],
    write(values, names, options, checked) {
      if (!Array.isArray(values)) throw expected('an array', values)
      const words = mapItems(values, (value) => {
        const word = item.write(value, names, options, checked)
        if (/^[^ \t\n\r]+$/.test(word)) return word
        throw expected('an item of a list, which is not empty and holds no white space', value)
      })
      if (checked) assertFacets(check, (item.family === 'QName' ? values : words).join(' '))
      return words.join(' ')
    },
  }
}

const UNITS_PER_ATTEMPT = 0.5

function unionScalar(type: SimpleType, members: Scalar[]): Scalar {
  const check = facetCheckOf(type)
  const wanted = `a value of ${members.map(({ type }) => type.name?.local ?? `a restricted ${type.builtin}`).join(' or ')}`
  /** Facets decide between the members first; where they need not hold, a value that breaks them all still passes. */
  function firstResult<Result>(checked: boolean, attempts: ((member: Scalar, checked: boolean) => Result)[]) {
    for (const withFacets of checked ? [true] : [true, false]) {
      for (const attempt of attempts) {
        for (const member of members) {
          const result = unlessMismatch(() => attempt(member, withFacets))
          if (result !== undefined) return result
        }
      }
    }
    return undefined
  }
  return {
    type,
    takesEmpty: members.some((member) => member.takesEmpty),
    read(text, scope, options, checked, budget) {
      const value = firstResult(checked, [
        (member, withFacets) => {
          budget?.spendOnServer(UNITS_PER_ATTEMPT)
          return member.refusesText?.(text, options, withFacets)
            ? undefined
            : member.read(text, scope, options, withFacets, budget)
        },
      ])
      if (value === undefined) throw expected(wanted, text)
      if (checked && check) assertFacets(check, normalizeSpace(text, 'collapse'))
      return value
    },
    mend: (text, options) => members.flatMap((member) => member.mend(text, options)),
    write(value, names, options, checked) {
      // A binary member would spell text anew, and a date would drop a Date's time, so they come last.
      const alters = ({ family }: Scalar): boolean =>
        typeof value === 'string' ? Boolean(family?.endsWith('Binary')) : family === 'calendar' && isDate(value)
      const write = (member: Scalar, withFacets: boolean): string | undefined =>
        member.refusesValue?.(value, options) ? undefined : member.write(value, names, options, withFacets)
      const text = firstResult(checked, [
        (member, withFacets) => (alters(member) ? undefined : write(member, withFacets)),
        write,
      ])
      if (text === undefined) throw expected(wanted, value)
      if (checked && check) assertFacets(check, normalizeSpace(text, 'collapse'), value)
      return text
    },
  }
}

/** The values that a schema's texts are read as, without those that the type cannot take. */
export const literalValues = (type: SimpleType, literals: readonly Literal[], options: CodecOptions): unknown[] =>
  literals
    .map(({ text, scope }) => unlessMismatch(() => scalarOf(type).read(text, scope, options, false)))
    .filter((value) => value !== undefined)

const mayHoldPrefix = (type: SimpleType): boolean =>
  type.itemType ? mayHoldPrefix(type.itemType) : (type.memberTypes?.some(mayHoldPrefix) ?? familyOf(type) === 'QName')

/** Whether the value has a name in a namespace, so that its text depends on a prefix. */
export const needsPrefix = ({ type }: Scalar, value: unknown): boolean =>
  mayHoldPrefix(type) && [value].flat().some((item) => typeof item === 'string' && item.startsWith('{'))

/** Whether a value, which is spelt `text`, is the one that the schema fixes. */
export function equalsFixed(
  scalar: Scalar,
  value: unknown,
  text: string,
  fixed: Literal,
  options: CodecOptions,
): boolean {
  const { type } = scalar
  if (needsPrefix(scalar, value)) return isSameValue(value, scalar.read(fixed.text, fixed.scope, options, false))
  return canonical(type, normalizeSpace(text, type.whiteSpace)) === canonical(type, normalizeLiteral(type, fixed))
}
