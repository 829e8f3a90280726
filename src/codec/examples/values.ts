// Makes an example value that a schema accepts. Types can be recursive and very wide, so the depth to which optional
// members are filled in is chosen to keep the example small.
import { ContractError, type Fields, setOwn } from '../../base/index.js'
import {
  admits,
  type ComplexType,
  DEEPEST_DEFINITION,
  type Literal,
  type Type,
  type Wildcard,
} from '../../schema/index.js'
import { declaration, type XmlElement } from '../../xml/index.js'
import { unlessMismatch } from '../mismatch.js'
import { arrange } from '../model/arrange.js'
import type { Codec } from '../model/codec.js'
import { ANY_KEY, type ContentNode, type Layout, type Member } from '../model/layout.js'
import { type Shape, tagOf } from '../model/shape.js'
import type { Slot } from '../model/slot.js'
import type { CodecOptions } from '../options.js'
import type { Scalar } from '../scalars/scalar.js'
import { standaloneXml } from '../write/element.js'
import { Writing } from '../write/writing.js'
import { candidateTexts } from './texts.js'

/** Optional members are filled in down to the deepest of these levels that keeps the example within its size. */
const DEPTHS = [12, 8, 6, 5, 4, 3, 2, 1, 0]
const MOST_VALUES = 3000
const MOST_REQUIRED_VALUES = 300_000
const MOST_WORK = 20 * MOST_VALUES
const MOST_REQUIRED_WORK = 2 * MOST_REQUIRED_VALUES
const CHARACTERS_PER_VALUE = 100
const WORK_PER_FAILURE = 10
const EXAMPLE_NS = 'urn:example'

/** No value can be made here; an optional member is then left out, and a choice tries its next branch. */
class Impossible {
  // It is no `Error`, because a search may meet thousands and a stack trace is expensive.
  constructor(readonly message: string) {}
}
class TooLarge extends Error {}

/** An object that `layout` accepts, the same one each time. The `least` one holds only what is required. */
export function exampleOf(codec: Codec, layout: Layout, options: CodecOptions, extent?: 'least' | 'full'): Fields {
  const make = (depth: number): unknown => new ExampleMaker(codec, options, depth).concrete(layout.type, 'value')
  return deepestExample(extent === 'least' ? [-1] : DEPTHS, make, layout.type.node) as Fields
}

/** The same for an element of any shape. */
export const exampleOfElement = (slot: Slot, options: CodecOptions): unknown =>
  deepestExample(DEPTHS, (depth) => new ExampleMaker(slot.codec, options, depth).element(slot), slot.element.node)

function deepestExample(depths: number[], make: (depth: number) => unknown, node?: XmlElement): unknown {
  for (const depth of depths) {
    try {
      return make(depth)
    } catch (error) {
      if (error instanceof Impossible) throw new ContractError(`no example can be made: ${error.message}`, node?.place)
      if (!(error instanceof TooLarge)) throw error
    }
  }
  throw new ContractError('no example can be made: its required values alone are too many', node?.place)
}

type Child = { key: string; namespace: string; value: unknown }

class ExampleMaker {
  private readonly open: Shape[] = []
  private values = 0
  private work = 0
  private depth = 0
  private ids = 0

  constructor(
    private readonly codec: Codec,
    private readonly options: CodecOptions,
    private readonly optionalDepth: number,
  ) {}

  /** A value of the type itself, or of one derived from it if it is abstract. */
  concrete(type: ComplexType, name: string, fixed?: Literal): unknown {
    const { codec } = this
    if (!type.abstract) return this.record(codec.layoutOf(type), name, fixed)
    const candidates = codec.schemas.derivedTypes(type).filter((one) => !one.abstract)
    return this.first(candidates, `no type derives from the abstract ${type.name?.local}`, (derived: Type) => ({
      ...(!tagOf(derived) && { $type: codec.labelOf(derived, type) }),
      ...this.record(codec.layoutOf(derived as ComplexType), name, fixed),
    }))
  }

  private first<Candidate, Value>(
    candidates: readonly Candidate[],
    problem: string,
    make: (one: Candidate) => Value,
  ): Value {
    let failure: unknown = new Impossible(problem)
    for (const candidate of candidates) {
      try {
        return make(candidate)
      } catch (error) {
        if (!(error instanceof Impossible || error instanceof ContractError)) throw error
        this.spend(WORK_PER_FAILURE)
        failure = error
      }
    }
    throw failure
  }

  /** Counts what the number of values does not show: rounds of groups, attributes, long texts and dead ends. */
  private spend(work: number): void {
    this.work += work
    if (this.work > (this.optionalDepth > 0 ? MOST_WORK : MOST_REQUIRED_WORK)) throw new TooLarge()
  }

  /** As many results of `make` as are required, and one where none is, if that can be made. */
  private repeat<Value>(min: number, make: () => Value): Value[] {
    this.spend(min)
    if (min === 0 && this.open.length > this.optionalDepth) return []
    if (this.depth > DEEPEST_DEFINITION)
      throw new Impossible(`its required values are more than ${DEEPEST_DEFINITION} levels deep`)
    this.depth++
    try {
      if (min === 0) return this.first([() => [make()], () => []], '', (one) => one())
      const made: Value[] = []
      while (made.length < min) made.push(make())
      return made
    } finally {
      this.depth--
    }
  }

  element(slot: Slot, name = slot.local): unknown {
    if (++this.values > (this.optionalDepth > 0 ? MOST_VALUES : MOST_REQUIRED_VALUES)) throw new TooLarge()
    if (slot.element.abstract) throw new Impossible(`nothing can stand for the abstract element ${slot.local}`)
    const { shape } = slot
    if (shape.kind === 'simple' && !(shape.type.kind === 'complex' && shape.type.abstract)) {
      return this.text(shape.scalar, name, slot.fixed, slot.element.default)
    }
    // Twice is allowed, since an abstract type may be met again as another of its derived types.
    const visits = this.open.filter((one) => one === shape).length
    if (visits > (shape.type?.kind === 'complex' && shape.type.abstract ? 1 : 0))
      throw new Impossible(`${slot.local} must contain itself`)
    this.open.push(shape)
    try {
      return this.container(slot, shape, name)
    } finally {
      this.open.pop()
    }
  }

  private container(slot: Slot, shape: Shape, name: string): unknown {
    switch (shape.kind) {
      case 'any':
        return slot.fixed?.text ?? name
      case 'list':
        return this.repeat(shape.item.min, () => this.element(shape.item, name))
      case 'array': {
        let items: unknown[] = this.repeat(0, () => this.element(shape.item, name))
        for (let dimension = 1; dimension < shape.dimensions && items.length > 0; dimension++) items = [items]
        return items
      }
      case 'map':
        return Object.fromEntries(this.repeat(0, () => [this.element(shape.key), this.element(shape.value)]))
      default:
        return this.concrete(shape.type as ComplexType, name, slot.fixed)
    }
  }

  private text(scalar: Scalar, name: string, fixed?: Literal, preferred?: Literal): unknown {
    const read = ({ text, scope }: Literal, checked = true): unknown =>
      unlessMismatch(() => scalar.read(text, scope, this.options, checked))
    if (fixed) return read(fixed, false) ?? fixed.text
    const usual = preferred && read(preferred)
    if (usual !== undefined && usual !== '') return usual
    for (const candidate of candidateTexts(scalar.type, scalar.type.builtin === 'ID' ? `id${++this.ids}` : name)) {
      this.spend(candidate.text.length / CHARACTERS_PER_VALUE)
      const value = read(candidate)
      if (value !== undefined && this.canBeSent(scalar, value)) return value
    }
    throw new Impossible(`no text was found that ${name} takes`)
  }

  /** A pattern may want a spelling that the value does not keep. */
  private canBeSent(scalar: Scalar, value: unknown): boolean {
    const { names } = new Writing(this.codec, this.options)
    return unlessMismatch(() => scalar.write(value, names, this.options, true)) !== undefined
  }

  private record(layout: Layout, name: string, fixed?: Literal): Fields {
    const fields: Fields = layout.text ? { $value: this.text(layout.text, name, fixed) } : {}
    const children = this.children(layout.root)
    for (const { key, value } of children) {
      const isSingle = key !== ANY_KEY && (layout.byKey.get(key) as Member).max === 1
      if (isSingle || !Object.hasOwn(fields, key)) setOwn(fields, key, isSingle ? value : [value])
      else (fields[key] as unknown[]).push(value)
    }
    for (const { key, use, scalar } of layout.attributes) {
      const [value] = this.repeat(Number(use.required), () => this.text(scalar, use.name.local, use.fixed, use.default))
      if (value !== undefined) setOwn(fields, key, value)
    }
    if (layout.isOrdered && !hasOwnOrder(layout, children)) fields.$order = children.map(({ key }) => key)
    return fields
  }

  private children(node: ContentNode): Child[] {
    if (node.kind === 'any') return node.min > 0 ? this.repeat(node.min, () => this.wildcardChild(node.wildcard)) : []
    if (node.kind === 'member') {
      const { member } = node
      const make = (): unknown =>
        node.min > 0 && member.nillable
          ? this.first([() => this.element(member), () => null], '', (one) => one())
          : this.element(member)
      return this.repeat(node.min, make).map((value) => ({ key: member.key, namespace: member.namespace, value }))
    }
    const round = (): Child[] =>
      node.kind === 'choice' && node.children.length > 0
        ? this.first(node.children, '', (child) => this.children(child))
        : node.children.flatMap((child) => this.children(child))
    return this.repeat(node.min, round).flat()
  }

  private wildcardChild(wildcard: Wildcard): Child {
    const { codec } = this
    const madeUp = (): Child => {
      const namespace = wildcard.except ? EXAMPLE_NS : wildcard.namespaces[0]
      return { key: ANY_KEY, namespace, value: `<example${declaration('', namespace)}/>` }
    }
    if (wildcard.process !== 'strict') return madeUp()
    const declared = codec.schemas.declared('element').filter(({ name }) => admits(wildcard, name.namespace))
    const written = declared.map(({ name }) => (): Child => {
      const slot = codec.slotOf(codec.schemas.element(name) as Slot['element'])
      const value = standaloneXml(new Writing(codec, this.options), slot, this.element(slot))
      return { key: ANY_KEY, namespace: name.namespace, value }
    })
    return this.first([...written, madeUp], '', (make) => make())
  }
}

/** Whether sending finds the children's order by itself. An example is easier to edit without `$order`. */
function hasOwnOrder(layout: Layout, children: Child[]): boolean {
  const counts = new Map<string, number>()
  for (const { key } of children) counts.set(key, (counts.get(key) ?? 0) + 1)
  const anyNamespaces = children.filter(({ key }) => key === ANY_KEY).map(({ namespace }) => namespace)
  const order = unlessMismatch(() =>
    arrange(layout, { counts, anyNamespaces }, { checked: true, needsValues: true, fillsIn: false }),
  )
  return order?.join() === children.map(({ key }) => key).join()
}
