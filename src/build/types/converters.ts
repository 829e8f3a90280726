import type { Construction } from '../../base/index.js'
import { BUILTINS } from '../../schema/index.js'
import type { ClassLocation } from '../metadata.js'
import ts from '../source/compiler.js'
import { failAt, placeOf, requireXmlName } from '../source/errors.js'
import { exportNameOf, hasModifier, isHidden } from '../source/symbols.js'
import { freeName } from './table.js'

/** A class's own behaviour and state, which plain data lacks. */
export const workingsOf = (type: ts.Type): ts.Symbol[] =>
  type
    .getProperties()
    .filter(({ flags, declarations }) => flags & ts.SymbolFlags.Method || declarations?.some(isHidden))

/** A service's `static converters`, and the classes that its parameters must be instances of. */
export class Converters {
  /** The classes that the server must import itself, since `converters` does not list them. */
  readonly locations: ClassLocation[] = []
  readonly #byType = new Map<ts.Type, { name: string; base: string }>()
  readonly #classNames = new Map<ts.Symbol, string>()
  readonly #names = new Set<string>()

  constructor(
    private readonly checker: ts.TypeChecker,
    service: ts.ClassDeclaration,
  ) {
    const statics = checker.getTypeOfSymbol(checker.getTypeAtLocation(service).symbol)
    const table = statics.getProperty('converters')
    for (const entry of table ? checker.getTypeOfSymbol(table).getProperties() : []) this.#add(entry, service)
  }

  of(type: ts.Type): { name: string; base: string } | undefined {
    const own = this.#byType.get(type)
    if (own || this.#byType.size === 0 || !(type.flags & ts.TypeFlags.Object) || workingsOf(type).length === 0)
      return own
    // A library may declare one class twice, as Node does its URL.
    const { checker } = this
    const isSame = (other: ts.Type): boolean =>
      other.symbol?.name === type.symbol?.name &&
      checker.isTypeAssignableTo(type, other) &&
      checker.isTypeAssignableTo(other, type)
    return [...this.#byType].find(([other]) => isSame(other))?.[1]
  }

  /** How a value of a type with methods is made; a reason, if it cannot be. */
  constructionOf(type: ts.Type): Construction | string {
    const symbol = type.getSymbol()
    const declaration = symbol?.valueDeclaration
    if (!symbol || !declaration || !ts.isClassLike(declaration)) return 'make it a class, which arrives as an instance'
    if (hasModifier(declaration, ts.ModifierFlags.Abstract))
      return 'an abstract class has no instances; name its subtypes'
    const [signature] = this.checker.getTypeOfSymbol(symbol).getConstructSignatures()
    const parameters = signature?.parameters ?? []
    const isMember = ({ name }: ts.Symbol): boolean => type.getProperty(name)?.declarations?.some(isHidden) === false
    const end = parameters.findIndex((parameter) => !isMember(parameter))
    const isCallable = end < 0 || this.#isOptional(parameters[end])
    if (!isCallable && workingsOf(type).some(({ flags }) => flags & ts.SymbolFlags.Property))
      return `its constructor must set its private members, and takes ${parameters[end].name}, which is no public member`
    const name = this.#classNames.get(symbol) ?? this.#locate(symbol, declaration)
    if (!name) return "export the class, or list it in the service's static converters, and it arrives as an instance"
    const taken = end < 0 ? parameters : parameters.slice(0, end)
    return { name, arguments: isCallable ? taken.map((parameter) => parameter.name) : undefined }
  }

  #isOptional({ valueDeclaration: node }: ts.Symbol): boolean {
    return !!node && ts.isParameter(node) && (this.checker.isOptionalParameter(node) || !!node.dotDotDotToken)
  }

  /** An entry that is neither a converter nor a class may be there for another purpose. */
  #add(entry: ts.Symbol, service: ts.Node): void {
    const { checker } = this
    const type = checker.getTypeOfSymbol(entry)
    const place = entry.valueDeclaration ?? service
    this.#names.add(entry.name)
    if (type.symbol?.flags & ts.SymbolFlags.Class && type.getProperty('prototype')) {
      this.#classNames.set(type.symbol, requireXmlName(entry.name, place))
      return
    }
    const [base, read, write] = ['type', 'read', 'write'].map((key) => {
      const property = type.getProperty(key)
      return property && checker.getTypeOfSymbol(property)
    })
    const value = read?.getCallSignatures()[0]?.getReturnType()
    if (!base || !value || !write || value.flags & ts.TypeFlags.Any) return
    if (!base.isStringLiteral() || !Object.hasOwn(BUILTINS, base.value))
      failAt(place, `the converter ${entry.name} must name a simple type of XML Schema; make it with converter()`)
    const rival = this.#byType.get(value)
    if (rival) failAt(place, `the converters ${rival.name} and ${entry.name} both read ${checker.typeToString(value)}`)
    this.#byType.set(value, { name: requireXmlName(entry.name, place), base: base.value })
  }

  #locate(symbol: ts.Symbol, declaration: ts.ClassLikeDeclaration): string | undefined {
    const exportName = !declaration.getSourceFile().isDeclarationFile && exportNameOf(this.checker, declaration)
    if (!exportName) return undefined
    const name = freeName(declaration.name?.text ?? exportName, (one) => this.#names.has(one))
    this.#names.add(name)
    this.#classNames.set(symbol, name)
    this.locations.push({ name, exportName, file: placeOf(declaration).file })
    return name
  }
}
