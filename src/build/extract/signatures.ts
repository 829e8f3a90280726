// With `wsdlFile` the contract has the types. What the methods expect is read loosely, since any TypeScript is allowed
// there, and the server compares the two when it starts.
import type { ClassSignatures, MethodSignature, SignatureType, ValueKind } from '../../base/index.js'
import type { OperationOptions } from '../metadata.js'
import ts from '../source/compiler.js'
import { failAt, placeOf } from '../source/errors.js'
import { isOwnExport } from '../source/own-package.js'
import { isQuick } from '../source/program.js'
import { alternativesOf, isHidden } from '../source/symbols.js'
import { isUnresolved } from '../source/unresolved.js'
import { streamedType } from '../types/collections.js'
import { workingsOf } from '../types/converters.js'
import { whyNotData } from '../types/library-classes.js'
import type { Mapping } from '../types/mapping.js'
import { notesAt } from '../types/notes.js'
import { standardClassOf } from '../types/scalars.js'
import { parametersOf, valueOfParameter } from './parameters.js'

// A generic type can grow without end, and a result may lead into a whole library.
const DEEPEST = 32
const MOST_TYPES = 20_000

const OPEN =
  ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Instantiable | ts.TypeFlags.NonPrimitive | ts.TypeFlags.Never

const PRIMITIVES: [ts.TypeFlags, ValueKind][] = [
  [ts.TypeFlags.StringLike, 'string'],
  [ts.TypeFlags.NumberLike, 'number'],
  [ts.TypeFlags.BigIntLike, 'bigint'],
  [ts.TypeFlags.BooleanLike, 'boolean'],
]

export class SignatureReader {
  readonly signatures: ClassSignatures = { methods: [], types: [] }
  readonly #indexes = { parameter: new Map<ts.Type, number>(), result: new Map<ts.Type, number>() }

  constructor(private readonly mapping: Mapping) {}

  add(symbol: ts.Symbol, method: ts.MethodDeclaration, { name = symbol.name, bare }: OperationOptions): void {
    const { checker } = this.mapping
    const signature = checker.getSignatureFromDeclaration(
      symbol.declarations?.findLast(ts.isMethodDeclaration) ?? method,
    )
    if (!signature) failAt(method, `${symbol.name} has no signature`)
    const listed = parametersOf(signature, checker)
    const rest = method.parameters.findIndex(({ dotDotDotToken }) => dotDotDotToken)
    const parameters: MethodSignature['parameters'] = (rest < 0 ? listed : listed.slice(0, rest)).map((parameter) => {
      const { type, header } = valueOfParameter(parameter, checker)
      const declaration = parameter.valueDeclaration
      const hasDefault = declaration && ts.isParameter(declaration) && declaration.initializer
      const admitted = hasDefault ? checker.getNullableType(type, ts.TypeFlags.Undefined) : type
      return {
        name: parameter.name,
        header,
        type: this.#indexOf(admitted, header === 'out' ? 'result' : 'parameter', method),
      }
    })
    const result = checker.getAwaitedType(signature.getReturnType()) ?? signature.getReturnType()
    this.signatures.methods.push({
      method: symbol.name,
      operation: name,
      isBare: bare,
      parameters,
      takesContext: listed.length < signature.parameters.length,
      result: this.#indexOf(result, 'result', method),
      ...placeOf(method),
    })
  }

  #indexOf(type: ts.Type, direction: 'parameter' | 'result', method: ts.Node, depth = 0): number {
    const { checker, program, converters } = this.mapping
    const known = this.#indexes[direction].get(type)
    if (known !== undefined) return known
    // The error brings on the full program, where a type that stays unresolved admits anything.
    if (isUnresolved(checker, type) && isQuick(program)) failAt(method, 'cannot resolve a type of this method')
    const described: SignatureType = { text: checker.typeToString(type) }
    const index = this.signatures.types.push(described) - 1
    if (depth > DEEPEST || index > MOST_TYPES) return index
    this.#indexes[direction].set(type, index)
    const has = (flags: ts.TypeFlags): boolean => alternativesOf(type).some((one) => one.flags & flags)
    const present = checker.getNonNullableType(type)
    const alternatives = alternativesOf(present)
    const kinds = alternatives.map((one) => this.#kindOf(one))
    if (has(ts.TypeFlags.Any | ts.TypeFlags.Unknown) || !kinds.every((kind) => kind !== undefined)) return index
    Object.assign(described, {
      kinds: [...new Set(kinds)],
      takesNull: has(ts.TypeFlags.Null),
      takesUndefined: has(ts.TypeFlags.VoidLike),
      converter: converters.of(present)?.name,
    })
    if (described.converter) return index
    if (alternatives.every((one) => one.isStringLiteral() || one.isNumberLiteral()))
      described.literals = alternatives.map(({ value }) => value)
    const inner = (one: ts.Type): number => this.#indexOf(one, direction, method, depth + 1)
    const [arrays, objects] = ['array', 'object'].map((kind) => alternatives.filter((_, at) => kinds[at] === kind))
    const problem = objects.length === 1 ? whyNotData(objects[0], checker) : undefined
    if (problem) {
      described.problem = `cannot be sent: ${problem}`
      return index
    }
    const item = arrays.length > 0 ? this.#itemOf(arrays) : objects.length === 1 && this.#valueOf(objects[0])
    if (item) described.item = inner(item)
    else if (objects.length > 0) described.members = this.#membersOf(objects).map(([key, one]) => [key, inner(one)])
    if (direction === 'parameter' && objects.length === 1 && workingsOf(objects[0]).length > 0) {
      const construction = converters.constructionOf(objects[0])
      if (typeof construction !== 'string') described.construction = construction
      else described.problem = `has methods or private members; ${construction}`
    }
    return index
  }

  /** `undefined` for a type that says too little, or that stands for any content. */
  #kindOf(type: ts.Type): ValueKind | undefined {
    const { checker } = this.mapping
    const parts = type.isIntersection() ? type.types : [type]
    const primitive = PRIMITIVES.find(([flag]) => parts.some(({ flags }) => flags & flag))?.[1]
    if (primitive) return primitive
    if (parts.some(({ flags }) => flags & OPEN) || isOwnExport(type.getSymbol(), 'RawXml')) return undefined
    const standard = standardClassOf(type, this.mapping)
    if (standard) return standard === 'dateTime' ? 'Date' : 'bytes'
    if (checker.isArrayLikeType(type)) return 'array'
    // A stream may be one of bytes or one of items.
    if (type.getProperties().some(({ name }) => name.startsWith('__@asyncIterator')))
      return this.#isStreamOfItems(type) ? 'array' : undefined
    return type.getProperties().length + checker.getIndexInfosOfType(type).length > 0 ? 'object' : undefined
  }

  #isStreamOfItems(type: ts.Type): boolean {
    const item = streamedType(type, this.mapping)
    const kind = item && this.#kindOf(item)
    return kind !== undefined && kind !== 'bytes' && kind !== 'string'
  }

  #itemOf(arrays: ts.Type[]): ts.Type | undefined {
    const [item, rival] = new Set(arrays.map((one) => streamedType(one, this.mapping) ?? one.getNumberIndexType()))
    return rival ? undefined : item
  }

  #valueOf(record: ts.Type): ts.Type | undefined {
    return record.getProperties().length === 0 ? this.mapping.checker.getIndexInfosOfType(record)[0]?.type : undefined
  }

  /** Of several alternatives: the members that have one type wherever they appear. */
  #membersOf(objects: ts.Type[]): [string, ts.Type][] {
    const { checker } = this.mapping
    const isData = ({ name, flags, declarations }: ts.Symbol): boolean =>
      !name.startsWith('__@') &&
      !(flags & (ts.SymbolFlags.Method | ts.SymbolFlags.Accessor)) &&
      !declarations?.some((node) => isHidden(node) || notesAt(checker, node, 'a member').xml?.ignore)
    const names = new Set(objects.flatMap((one) => one.getProperties().filter(isData)).map(({ name }) => name))
    return [...names].flatMap((name): [string, ts.Type][] => {
      const properties = objects.flatMap((one) => one.getProperty(name) ?? [])
      const [type, rival] = new Set(properties.map((property) => checker.getTypeOfSymbol(property)))
      if (rival || type.getCallSignatures().length > 0) return []
      // A class's own initial value stands in for a member that is absent.
      const hasDefault = properties.some(
        ({ valueDeclaration: node }) => node && ts.hasOnlyExpressionInitializer(node) && node.initializer,
      )
      const isOptional = properties.length < objects.length || (hasDefault && workingsOf(objects[0]).length > 0)
      return [[name, isOptional ? checker.getNullableType(type, ts.TypeFlags.Undefined) : type]]
    })
  }
}
