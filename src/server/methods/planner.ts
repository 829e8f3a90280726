// Works out once what must be done to the values of one direction, so that a method gets and gives them as its
// signature says. A contract that was built from the class says so in `castile:` attributes. A given contract is held
// against the signature's own types, and a place where the two cannot meet is an error.
import {
  type Construction,
  type Fields,
  isFields,
  type SignatureType,
  setOwn,
  suggestion,
  type ValueKind,
} from '../../base/index.js'
import {
  type Codec,
  expected,
  type Field,
  hintOf,
  isRaw,
  type Layout,
  type MapShape,
  Member,
  Mismatch,
  type Shape,
  type Slot,
  tagOf,
  toJson,
} from '../../codec/index.js'
import { type ComplexType, familyOf, type SimpleType, wordsOf } from '../../schema/index.js'
import { castFor, kindOfValue } from './casts.js'
import {
  Conversion,
  construct,
  converterOf,
  convertItems,
  convertMembers,
  fill,
  judged,
  type Run,
  UNDER_CONSTRUCTION,
  withKeysAsData,
} from './conversion.js'

/** A place in a message: what the signature has there, if it is known, and how an error names it. */
export interface Place {
  readonly path: string
  readonly wanted?: SignatureType
  readonly isJson?: boolean
}

/** One of the types that an object may have. */
interface Variant {
  readonly type: ComplexType
  readonly layout: Layout
  readonly members: Map<string, Conversion>
  readonly construction?: Construction
}

const JSON_KEY = {}

export class Planner {
  /** The converters that the plans need, and whether each is a class. */
  readonly needs = new Map<string, boolean>()
  readonly #plans = new Map<Shape, Map<object | undefined, Conversion>>()

  /** `refuse` throws for a mismatch between the signature and the contract. */
  constructor(
    private readonly codec: Codec,
    private readonly isInward: boolean,
    private readonly settings: { types: readonly SignatureType[]; followsHints: boolean; allowsMissing: boolean },
    private readonly refuse: (problem: string) => never,
  ) {}

  /** An element that may be absent if `isOptional`. */
  slot(slot: Slot, place: Place, isOptional = false): Conversion {
    const isJson = place.isJson || hintOf(slot.element.node, 'json') === 'true'
    return this.#present(this.shape(slot.shape, { ...place, isJson }), place, isOptional, slot.nillable)
  }

  shape(shape: Shape, given: Place): Conversion {
    const place = given.wanted && !given.wanted.kinds ? { ...given, wanted: undefined } : given
    if (!place.wanted && !this.settings.followsHints) return new Conversion()
    const plans = this.#plans.get(shape) ?? new Map<object | undefined, Conversion>()
    this.#plans.set(shape, plans)
    const key = place.isJson ? JSON_KEY : place.wanted
    const known = plans.get(key)
    if (known) return known
    const plan = new Conversion()
    plans.set(key, plan)
    if (place.wanted?.problem) this.refuse(`${place.path}: ${place.wanted.text} ${place.wanted.problem}`)
    if (shape.kind === 'simple') return this.#simple(plan, shape.scalar.type, place)
    if (shape.kind === 'record') return this.#record(plan, shape.type, place)
    if (shape.kind === 'map') return this.#map(plan, shape, place)
    if (shape.kind === 'any') return this.#any(plan, place)
    const items =
      (depth: number) =>
      (inner: Place): Conversion =>
        depth > 1 ? this.#items(new Conversion(), inner, items(depth - 1)) : this.slot(shape.item, inner)
    return this.#items(plan, place, items(shape.kind === 'array' ? shape.dimensions : 1))
  }

  #require(kind: ValueKind, { path, wanted }: Place, has: string): void {
    if (wanted?.kinds && (wanted.converter || !wanted.kinds.includes(kind)))
      this.refuse(`${path} is ${wanted.text}, but the contract has ${has} there`)
  }

  #typeAt(index: number | undefined): SignatureType | undefined {
    return index === undefined ? undefined : this.settings.types[index]
  }

  /** Absence and nil become whichever the signature takes, and are the caller's fault if it takes neither. */
  #present(inner: Conversion, { wanted }: Place, mayBeAbsent: boolean, mayBeNull: boolean): Conversion {
    const plan = new Conversion()
    plan.holds(inner)
    plan.step = (value, run) => (value === undefined || value === null ? value : inner.step(value, run))
    if (!this.isInward || !wanted?.kinds) return plan
    const { takesNull, takesUndefined } = wanted
    if (!(mayBeAbsent && !takesUndefined) && !(mayBeNull && !takesNull)) return plan
    return plan.does((value, run) => {
      if (value !== undefined && value !== null) return inner.apply(value, run)
      if (takesNull || takesUndefined) return takesNull ? null : undefined
      if (this.settings.allowsMissing) return value
      throw new Mismatch('a required value is missing').of('missing')
    })
  }

  #simple(plan: Conversion, type: SimpleType, place: Place): Conversion {
    const { path, wanted } = place
    const { itemType, builtin } = type
    if (itemType) return this.#items(plan, place, (inner) => this.#simple(new Conversion(), itemType, inner))
    const family = familyOf(type)
    if (!family) return this.#any(plan, place)
    const isLabelled = !this.isInward && wanted?.members?.some(([key]) => key === '$value')
    const cast = wanted?.kinds && !isLabelled ? castFor({ family, builtin }, wanted.kinds, this.isInward) : null
    if (cast === undefined) this.refuse(`${path} is ${wanted?.text}, but the contract has xsd:${builtin} there`)
    const name = wanted?.converter ?? (this.settings.followsHints ? hintOf(type.node, 'converter') : undefined)
    const literals = this.isInward ? wanted?.literals : undefined
    if (name) this.needs.set(name, false)
    if (!name && !cast && !literals) return plan
    const recast = (value: unknown): unknown => (cast ? cast(value as never) : value)
    if (!this.isInward) return plan.does((value, run) => recast(name ? converterOf(run, name).write(value) : value))
    return plan.does((given, run) => {
      const value = recast(given) as string
      if (literals?.includes(value) === false)
        throw expected(`one of ${literals.map((one) => JSON.stringify(one)).join(', ')}`, value)
      const converter = name && converterOf(run, name)
      return converter ? judged(() => converter.read(value)) : value
    })
  }

  /** The contract does not say what comes, so each value is looked at. */
  #any(plan: Conversion, { wanted, isJson }: Place): Conversion {
    if (isJson) return plan.does((value) => (this.isInward ? judged(() => toJson(value)) : withKeysAsData(value)))
    if (!wanted?.kinds) return plan
    const { kinds, text, converter: name } = wanted
    if (name) this.needs.set(name, false)
    if (!this.isInward) return name ? plan.does((value, run) => converterOf(run, name).write(value)) : plan
    return plan.does((value, run) => {
      if (!kinds.includes(kindOfValue(value))) throw expected(text, value)
      return name ? judged(() => converterOf(run, name).read(value as string)) : value
    })
  }

  #items(plan: Conversion, place: Place, itemAt: (place: Place) => Conversion): Conversion {
    this.#require('array', place, 'an array')
    const item = plan.holds(itemAt({ ...place, path: `${place.path}[]`, wanted: this.#typeAt(place.wanted?.item) }))
    plan.step = (value, run) => convertItems(plan, item, value, run)
    return plan
  }

  #map(plan: Conversion, { value: slot }: MapShape, place: Place): Conversion {
    this.#require('object', place, 'a map')
    const at = (path: string, index?: number, isOptional = false): Conversion =>
      plan.holds(this.slot(slot, { ...place, path: place.path + path, wanted: this.#typeAt(index) }, isOptional))
    const named = place.wanted?.members?.map(([key, index]): [string, Conversion] => [key, at(`.${key}`, index, true)])
    const each = at('[]', place.wanted?.item)
    plan.step = (value, run) => {
      if (!isFields(value)) return value
      const members = named ?? Object.keys(value).map((key): [string, Conversion] => [key, each])
      return plan.recall(value, run) ?? convertMembers(members, plan.remember(value, { ...value }, run), run)
    }
    return plan
  }

  #record(plan: Conversion, type: ComplexType, place: Place): Conversion {
    const { text } = this.codec.layoutOf(type)
    const { wanted, path } = place
    // Simple content may be given bare.
    if (text && !this.isInward && wanted && (wanted.converter || !wanted.kinds?.includes('object')))
      return this.#simple(plan, text.type, place)
    this.#require('object', place, text ? 'text with attributes, as { $value, … },' : 'an object')
    const variants = [type, ...this.codec.derivedFrom(type)].map((one) => this.#variant(plan, one, place))
    for (const [key, index] of this.isInward ? (wanted?.members ?? []) : []) {
      const { kinds, takesUndefined } = this.settings.types[index]
      if (!kinds || takesUndefined || key.startsWith('$') || variants.some(({ layout }) => layout.byKey.has(key)))
        continue
      this.refuse(`the contract has no ${path}.${key}${suggestion(key, variants[0].layout.byKey.keys())}`)
    }
    const step = (value: unknown, run: Run): unknown => {
      if (!isFields(value) || isRaw(value) || value.$value === null) return value
      const known = plan.recall(value, run)
      if (known === UNDER_CONSTRUCTION) throw new Mismatch('refers to itself, which its constructor cannot take')
      return known ?? this.#convert(plan, value, this.#variantOf(value, variants), type, run)
    }
    if (variants.some(({ construction }) => construction)) return plan.does(step)
    plan.step = step
    return plan
  }

  #variant(plan: Conversion, type: ComplexType, { path, wanted }: Place): Variant {
    const layout = this.codec.layoutOf(type)
    const types = new Map(wanted?.members)
    const at = (key: string): Place => ({
      path: path ? `${path}.${key}` : key,
      wanted: this.#typeAt(types.get(key) ?? wanted?.item),
    })
    const members = new Map([...layout.byKey].map(([key, field]) => [key, plan.holds(this.#field(field, at(key)))]))
    if (layout.text) {
      const text = this.shape({ kind: 'simple', type: layout.text.type, scalar: layout.text }, at('$value'))
      members.set('$value', plan.holds(this.#present(text, at('$value'), false, false)))
    }
    const [name, keys] = [hintOf(type.node, 'instance'), hintOf(type.node, 'constructor')]
    const stated =
      name && this.settings.followsHints ? { name, arguments: keys === undefined ? keys : wordsOf(keys) } : undefined
    const construction = this.isInward ? (wanted?.construction ?? stated) : undefined
    if (construction) this.needs.set(construction.name, true)
    return { type, layout, members, construction }
  }

  #field(field: Field, place: Place): Conversion {
    if (!(field instanceof Member)) {
      const { scalar, use } = field
      return this.#present(
        this.shape({ kind: 'simple', type: scalar.type, scalar }, place),
        place,
        !use.required,
        false,
      )
    }
    if (!this.isInward && hintOf(field.element.node, 'message'))
      return new Conversion().does((value, { message }) => value ?? message)
    if (field.max === 1) return this.slot(field, place, field.min === 0)
    const items = this.#items(new Conversion(), place, (inner) => this.slot(field, inner))
    return this.#present(items, place, field.branch !== undefined, false)
  }

  /** As the codec knows an object's type: by `$type`, by its tag, or by its class. */
  #variantOf(value: Fields, variants: Variant[]): Variant {
    const [declared] = variants
    if (variants.length === 1) return declared
    const tag = tagOf(declared.type)
    const [labelled] = typeof value.$type === 'string' ? this.codec.typesLabelled(value.$type, declared.type) : []
    if (labelled) return variants.find(({ type }) => type === labelled) ?? declared
    if (tag)
      return (
        variants.find(
          ({ layout }) => (layout.byKey.get(tag) as Member | undefined)?.fixed?.text === String(value[tag]),
        ) ?? declared
      )
    for (
      let step = Object.getPrototypeOf(value);
      step && step !== Object.prototype;
      step = Object.getPrototypeOf(step)
    ) {
      const name: unknown = step.constructor?.name
      const found = variants.find(({ type }) => (hintOf(type.node, 'class') ?? type.name?.local) === name)
      if (found) return found
    }
    return declared
  }

  #convert(
    plan: Conversion,
    value: Fields,
    { type, members, construction }: Variant,
    declared: ComplexType,
    run: Run,
  ): Fields {
    const fields = { ...value }
    if (!this.isInward) {
      // The copy has neither the getters nor the class.
      for (const key of members.keys()) if (key in value && !(key in Object.prototype)) setOwn(fields, key, value[key])
      if (type !== declared && !tagOf(type)) fields.$type ??= this.codec.labelOf(type, declared)
    }
    if (!construction) return convertMembers(members, plan.remember(value, fields, run), run)
    const early = construction.arguments?.length ? undefined : construct(construction, fields, run)
    plan.remember(value, early ?? UNDER_CONSTRUCTION, run)
    convertMembers(members, fields, run)
    return fill(plan.remember(value, early ?? construct(construction, fields, run), run), fields, construction)
  }
}
