import { ContractError, memoize } from '../../base/index.js'
import { ANY_KEY, boundsOf, type Codec, type Layout, type Shape, type Slot } from '../../codec/index.js'
import type { ComplexType, Element, Literal, Type } from '../../schema/index.js'
import { expandedName } from '../../xml/index.js'
import { type Change, changed, compareRule, effectOf, type Note, pairUp } from './change.js'
import { compareGroups, compareWildcards, isDemanded } from './groups.js'
import { compareSimple, literalValue } from './simple.js'

type Bounds = { min: number; max: number }
type Valued = Pick<Element, 'fixed' | 'default'>

const KINDS = {
  simple: 'text',
  record: 'a record',
  list: 'a record',
  map: 'a record',
  array: 'an array',
  any: 'anyType',
}

function attempt<Value>(make: () => Value): Value | ContractError {
  try {
    return make()
  } catch (error) {
    if (error instanceof ContractError) return error
    throw error
  }
}

/** The message of a contract error starts with its file and line, and may hold prefixes, none of which count. */
const causeOf = ({ message }: ContractError): string =>
  message.replace(/(?<!\S)\S*:\d\S*|(?<![\w.-])[\w.-]+:(?=\w)/g, '')

/** Compares what travels in one direction. Each pair of types is compared once, at its shortest path. */
export class TypeComparison {
  private readonly partners = memoize((_: object) => new Set<object>())
  private readonly pending: (() => void)[] = []

  constructor(
    private readonly codecs: readonly [Codec, Codec],
    private readonly isRequest: boolean,
    private readonly changes: Change[],
  ) {}

  at(path: string): Note {
    const harmful = this.isRequest ? 'narrows' : 'widens'
    return (effect, message) => {
      this.changes.push({ breaking: effect === 'replaces' || effect === harmful, path, message })
    }
  }

  /** Works through the queue, which keeps a long chain of types off the stack. */
  finish(): void {
    for (const compare of this.pending) compare()
    this.pending.length = 0
  }

  /** Compares two things that are resolved on first use, unless a contract error stops either. */
  resolved<Value>(path: string, make: (side: 0 | 1) => Value, compare: (old: Value, next: Value) => void): void {
    const [old, next] = [attempt(() => make(0)), attempt(() => make(1))]
    if (next instanceof ContractError) {
      if (!(old instanceof ContractError)) this.at(path)('replaces', `It becomes unusable: ${next.message}`)
      else if (causeOf(old) !== causeOf(next)) this.at(path)('keeps', `It has another flaw: ${next.message}`)
    } else if (old instanceof ContractError) this.at(path)('keeps', 'Its flaw is mended')
    else compare(old, next)
  }

  slots(path: string, old: Slot, next: Slot): void {
    const note = this.at(path)
    if (old.namespace !== next.namespace) note('replaces', changed('namespace', old.namespace, next.namespace))
    if (old.nillable !== next.nillable)
      note(next.nillable ? 'widens' : 'narrows', next.nillable ? 'It becomes nillable' : 'It is no longer nillable')
    this.shapes(
      path,
      (side) => [old, next][side].shape,
      (shapes) => {
        const [was, is] = shapes.map((shape) => (shape.kind === 'simple' ? shape.scalar.type : undefined))
        compareValues([old.element, was], [next.element, is], note)
      },
    )
  }

  private shapes(path: string, make: (side: 0 | 1) => Shape, also?: (shapes: Shape[]) => void): void {
    this.pending.push(() =>
      this.resolved(path, make, (old, next) => {
        also?.([old, next])
        // Simple types are cheap and shared by unrelated members, so each use is listed.
        if (old.kind === 'simple' && next.kind === 'simple')
          compareSimple(old.scalar.type, next.scalar.type, this.at(path))
        else if (KINDS[old.kind] !== KINDS[next.kind]) {
          const effect = effectOf(next.kind === 'any', old.kind === 'any')
          this.at(path)(effect, changed('type', KINDS[old.kind], KINDS[next.kind]))
        }
        if (KINDS[old.kind] === KINDS[next.kind] && this.isNewPair(old, next)) this.structures(path, old, next)
      }),
    )
  }

  private isNewPair(old: object, next: object): boolean {
    const seen = this.partners(old)
    return !seen.has(next) && Boolean(seen.add(next))
  }

  private structures(path: string, old: Shape, next: Shape): void {
    if (old.kind === 'array' && next.kind === 'array') {
      if (old.dimensions !== next.dimensions)
        this.at(path)('replaces', changed('number of dimensions', old.dimensions, next.dimensions))
      this.slots(`${path}[]`, old.item, next.item)
    } else if (old.kind !== 'any' && old.type?.kind === 'complex' && next.type?.kind === 'complex') {
      if (old.kind !== 'simple')
        this.layouts(path, this.codecs[0].layoutOf(old.type), this.codecs[1].layoutOf(next.type))
      this.derivedTypes(path, old.type, next.type)
    }
  }

  derivedTypes(path: string, old: ComplexType, next: ComplexType): void {
    const note = this.at(path)
    if (old.abstract !== next.abstract)
      note(next.abstract ? 'narrows' : 'widens', `The type ${next.abstract ? 'becomes' : 'is no longer'} abstract`)
    const nameOf = ({ name }: Type): string => (name ? expandedName(name) : '')
    const [olds, nexts] = [old, next].map((type, side) => this.codecs[side].schemas.derivedTypes(type))
    for (const [was, is] of pairUp(olds, nexts, nameOf)) {
      if (!was) note('widens', `The derived type ${nameOf(is)} is added`)
      else if (!is) note('narrows', `The derived type ${nameOf(was)} is removed`)
      else this.shapes(`${path}(${was.name?.local})`, (side) => this.codecs[side].shapeOf([was, is][side]))
    }
  }

  layouts(path: string, old: Layout, next: Layout): void {
    if (!this.isNewPair(old, next)) return
    const note = this.at(path)
    this.members(path, old, next)
    this.attributes(path, old, next)
    compareWildcards('elements', old.wildcards, next.wildcards, note)
    const [was, is] = [old, next].map(({ anyAttribute }) => (anyAttribute ? [anyAttribute] : []))
    compareWildcards('attributes', was, is, note)
    const [before, after] = [old, next].map(
      ({ root, wildcards }) => wildcards.length > 0 && boundsOf(root).get(ANY_KEY),
    )
    if (after && (before || after.min > 0))
      compareOccurrences(before || { ...after, min: 0 }, after, this.at(`${path}.${ANY_KEY}`))
    if (old.text && next.text) compareSimple(old.text.type, next.text.type, this.at(`${path}.$value`))
    else if (old.text || next.text) note('replaces', `The text content is ${next.text ? 'added' : 'removed'}`)
    if (old.isMixed !== next.isMixed)
      note(next.isMixed ? 'widens' : 'narrows', `The content ${next.isMixed ? 'becomes' : 'is no longer'} mixed`)
  }

  /** Callers skip what they do not know in a reply, and a removal takes away what they send or read. */
  presence(path: string, what: string, isAdded: boolean, isRequired: boolean): void {
    if (!isAdded) this.at(path)('replaces', `The ${what} is removed`)
    else
      this.at(path)(isRequired ? 'narrows' : 'keeps', `${isRequired ? 'A required' : 'An optional'} ${what} is added`)
  }

  private members(path: string, old: Layout, next: Layout): void {
    const pairs = pairUp(old.members, next.members, expandedName, ({ local }) => local)
    const shared = new Set(pairs.flatMap(([was, is]) => (was && is ? [is.key] : [])))
    for (const [was, is] of pairs) {
      const place = `${path}.${(was ?? is).key}`
      if (!is) this.presence(place, 'element', false, false)
      else if (!was) {
        const isRequired = is.min > 0 || isDemanded(next.root, is.key, shared)
        if (!isRequired && is.branch) this.at(place)('widens', 'An alternative is added')
        else this.presence(place, 'element', true, isRequired)
      } else {
        const isConditional = was.min === 0 && is.min === 0
        const [before, after] = [old, next].map(({ root }, side) => {
          const { key, min, max } = [was, is][side]
          return { min: isConditional ? Number(isDemanded(root, key, shared)) : min, max }
        })
        compareOccurrences(before, after, this.at(place))
        this.slots(place, was, is)
      }
    }
    compareGroups(old, next, shared, this.at(path))
  }

  private attributes(path: string, old: Layout, next: Layout): void {
    const [olds, nexts] = [old, next].map(({ attributes }) => attributes.map(({ use }) => use))
    for (const [was, is] of pairUp(
      olds,
      nexts,
      ({ name }) => expandedName(name),
      ({ name }) => name.local,
    )) {
      const place = `${path}.@${(was ?? is).name.local}`
      if (!was || !is) {
        this.presence(place, 'attribute', !was, is?.required ?? false)
        continue
      }
      const note = this.at(place)
      if (was.name.namespace !== is.name.namespace)
        note('replaces', changed('namespace', was.name.namespace, is.name.namespace))
      compareOccurrences({ min: Number(was.required), max: 1 }, { min: Number(is.required), max: 1 }, note)
      compareSimple(was.type, is.type, note)
      compareValues([was, was.type], [is, is.type], note)
    }
  }
}

function compareOccurrences(old: Bounds, next: Bounds, note: Note): void {
  if (old.min !== next.min) {
    const turn = next.min === 0 ? 'It becomes optional' : old.min === 0 && 'It becomes required'
    note(next.min > old.min ? 'narrows' : 'widens', turn || changed('minOccurs', old.min, next.min))
  }
  if (old.max !== next.max) note(next.max > old.max ? 'widens' : 'narrows', changed('maxOccurs', old.max, next.max))
}

function compareValues(old: [Valued, Type?], next: [Valued, Type?], note: Note): void {
  const quote = (literal?: Literal, type?: Type): string | undefined =>
    literal && `"${type?.kind === 'simple' ? literalValue(type, literal) : literal.text}"`
  compareRule('fixed value', quote(old[0].fixed, old[1]), quote(next[0].fixed, next[1]), note)
  const [was, is] = [quote(old[0].default, old[1]), quote(next[0].default, next[1])]
  if (was !== is) note(was === undefined ? 'keeps' : 'replaces', changed('default', was, is))
}
