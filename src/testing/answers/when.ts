// A rule's `when`, as a test of arguments. The schema leads: it finds a misspelt key before any call comes, and lets
// 19.9 fit "19.90" for a decimal but not for a string.
import { type Fields, getOwn, isFields, suggestion } from '../../base/index.js'
import {
  type Codec,
  type CodecOptions,
  conform,
  expected,
  type Field,
  Mismatch,
  mapItems,
  ownJsonReader,
  repeats,
  type Shape,
  Slot,
  shapeOfField,
  withinKey,
  withNumeralsAsText,
} from '../../codec/index.js'
import { ANY_TYPE, compareDecimals } from '../../schema/index.js'
import type { SoapOperation } from '../../soap/index.js'
import { isMatcher, isSameOnWire } from '../compare.js'

type Test = (value: unknown) => boolean

const UNTYPED: Shape = { kind: 'any', type: ANY_TYPE }

/** The fields of a type and of the types that may stand in its place. */
export function fieldsOf(codec: Codec, shape: Extract<Shape, { kind: 'record' }>): Field[] {
  const layouts = [shape.layout, ...codec.derivedFrom(shape.type).map((type) => codec.layoutOf(type))]
  return layouts.flatMap(({ byKey }) => [...byKey.values()])
}

/** Whether each test has an item of its own, in any order. An earlier test gives its item up if it can take another. */
function holdsItems(tests: readonly Test[], items: readonly unknown[]): boolean {
  const takenBy = new Map<number, Test>()
  function place(test: Test, tried: Set<number>): boolean {
    let index = items.findIndex((item, at) => !takenBy.has(at) && test(item))
    if (index < 0)
      index = items.findIndex(
        (item, at) => !tried.has(at) && test(item) && place(takenBy.get(at) as Test, tried.add(at)),
      )
    if (index >= 0) takenBy.set(index, test)
    return index >= 0
  }
  return tests.every((test) => place(test, new Set()))
}

class WhenCompiler {
  constructor(
    private readonly codec: Codec,
    private readonly options: CodecOptions,
  ) {}

  /** `ranks`: how many arrays stand round values of the shape. */
  test(shape: Shape, wanted: unknown, ranks = 0): Test {
    if (wanted === undefined) return () => true
    if (wanted === null) return (value) => value === null || value === undefined
    if (isMatcher(wanted)) return (value) => wanted.asymmetricMatch(value)
    if (ranks > 0) return this.list(shape, wanted, ranks - 1)
    if (shape.kind === 'list') return this.list(shape.item.shape, wanted, 0)
    if (shape.kind === 'array') return this.list(shape.item.shape, wanted, shape.dimensions - 1)
    if (shape.kind === 'simple') return this.scalar(shape, wanted)
    if (shape.kind === 'map') return this.object(wanted, (_, one) => this.test(shape.value.shape, one))
    if (shape.kind === 'record') return this.object(wanted, (key, one) => this.member(shape, key, one))
    if (Array.isArray(wanted)) return this.list(UNTYPED, wanted, 0)
    if (isFields(wanted)) return this.object(wanted, (_, one) => this.test(UNTYPED, one))
    const text = withNumeralsAsText(wanted)
    const isNumeral = text !== wanted
    return (value) => isSameOnWire(value, text) || (isNumeral && value === Number(text))
  }

  private list(item: Shape, wanted: unknown, ranks: number): Test {
    if (!Array.isArray(wanted)) throw expected('an array', withNumeralsAsText(wanted))
    const tests = mapItems(wanted, (one) => this.test(item, one, ranks))
    return (value) => Array.isArray(value) && holdsItems(tests, value)
  }

  private object(wanted: unknown, testFor: (key: string, wanted: unknown) => Test): Test {
    if (!isFields(wanted)) throw expected('an object', withNumeralsAsText(wanted))
    const tests = Object.entries(wanted).map(([key, one]) => [key, withinKey(key, () => testFor(key, one))] as const)
    return (value) => isFields(value) && tests.every(([key, test]) => test(getOwn(value, key)))
  }

  private member(shape: Extract<Shape, { kind: 'record' }>, key: string, wanted: unknown): Test {
    const { text, byKey } = shape.layout
    const field = byKey.get(key) ?? fieldsOf(this.codec, shape).find((one) => one.key === key)
    if (field) return this.test(shapeOfField(field), wanted, Number(repeats(field)))
    if (key === '$value' && text) return this.test({ kind: 'simple', type: text.type, scalar: text }, wanted)
    // A `$` starts the codec's own keys, such as `$type`.
    if (key.startsWith('$')) return this.test(UNTYPED, wanted)
    const known = fieldsOf(this.codec, shape).map((one) => one.key)
    throw new Mismatch(`is not in the contract${suggestion(key, known)}`)
  }

  private scalar(shape: Extract<Shape, { kind: 'simple' }>, wanted: unknown): Test {
    const { codec, options } = this
    const name = { namespace: '', local: 'when' }
    const slot = new Slot(codec, { kind: 'element', name, type: () => shape.type, nillable: false }, shape)
    const mayHoldNumerals = typeof wanted === 'string' || Array.isArray(wanted)
    const given = mayHoldNumerals ? ownJsonReader(codec, options).value(shape, wanted) : wanted
    const read = conform(slot, given, { from: options, to: options })
    if (shape.scalar.family !== 'decimal' || typeof read !== 'string') return (value) => isSameOnWire(value, read)
    return (value) => typeof value === 'string' && compareDecimals(value, read) === 0
  }
}

/** Throws a mismatch if no arguments of the operation could hold these values. */
export const compileWhen = ({ codec, input }: SoapOperation, when: Fields | undefined, options: CodecOptions): Test =>
  new WhenCompiler(codec, options).test(input().slot.shape, when)
