// Finds a contract's types, elements and groups by name, across all its schemas. They are parsed lazily, because a
// large contract has thousands of types and a call needs few.
import { append, lazy, memoize, unlessContractError } from '../base/index.js'
import { expandedName, localPart, type QName, sameName, type XmlElement } from '../xml/index.js'
import { ANY_TYPE, builtinType } from './builtins.js'
import { DeclarationIndex, SPACES } from './declaration-index.js'
import type { AttributeUse, ComplexType, Element, Type } from './model.js'
import { isXsdNamespace, XSD_NS } from './namespaces.js'
import { parseAttribute } from './parse/attributes.js'
import { parseComplexType, parseElement } from './parse/complex-type.js'
import {
  type Declaration,
  type Resolver,
  requiredAttribute,
  type SchemaSource,
  type SymbolSpace,
  throwContractError,
  wordsOf,
} from './parse/declaration.js'
import { Progress } from './parse/progress.js'
import { parseSimpleType } from './parse/simple-type.js'

/** Schemas that need no document. */
export interface KnownSchemas {
  /** The schema of a namespace, for what the given sources leave undefined. */
  source(namespace: string): SchemaSource | undefined
  /** The built-in type that a name stands for, whatever the sources say. */
  alias(name: QName): Type | undefined
  /** The namespaces that prefixes stand for where they are not declared. */
  readonly usualPrefixes: ReadonlyMap<string, string>
}

export interface UnresolvedReference {
  readonly space: SymbolSpace
  /** Expanded, or as written if its prefix is not declared. */
  readonly name: string
  readonly node: XmlElement
  /** Its prefix is not declared, but its local name says what it means. */
  readonly isGuessed?: boolean
}

/** All schemas of a contract. Each declaration is parsed when something needs it. */
export class SchemaSet {
  private readonly declarations: DeclarationIndex
  private readonly consulted = new Set<SchemaSource>()
  private readonly progress = new Progress()

  /** A redefining schema must come after the one that it redefines. */
  constructor(
    readonly sources: readonly SchemaSource[],
    private readonly known?: KnownSchemas,
  ) {
    this.declarations = new DeclarationIndex(sources)
  }

  type(name: QName): Type | undefined {
    const builtin = this.builtin(name)
    const declaration = builtin ? undefined : this.find('type', name)
    return declaration ? this.typeOf(declaration) : builtin
  }

  element(name: QName): Element | undefined {
    const declaration = this.find('element', name)
    return declaration && this.elementOf(declaration)
  }

  attribute(name: QName): AttributeUse | undefined {
    const declaration = this.find('attribute', name)
    return declaration && this.attributeOf(declaration)
  }

  /** Whether one of the given sources declares it. The schemas that need no document say only what values need. */
  isGiven(space: SymbolSpace, name: QName): boolean {
    const declaration = this.find(space, name)
    return declaration !== undefined && !this.consulted.has(declaration.source)
  }

  /** The types of one local name, in any namespace. */
  typesNamed(local: string): Type[] {
    return this.declarations.named('type', local).map(this.typeOf)
  }

  elementsNamed(local: string): Element[] {
    return this.declarations.named('element', local).map(this.elementOf)
  }

  /** The top-level declarations of the given sources. */
  declared(space: SymbolSpace): Declaration[] {
    return this.declarations.all(space).filter(({ source }) => !this.consulted.has(source))
  }

  /** The named complex types that derive from `base`, at any remove. */
  derivedTypes(base: Type): ComplexType[] {
    return this.derivedByBase().get(base) ?? []
  }

  /** The name that `reference` means at `node`, if anything of that name is declared. */
  resolve(space: SymbolSpace, node: XmlElement, reference: string, home: string): QName | undefined {
    const name = node.scope.resolve(reference)
    if (!name) return this.guessName(space, reference)
    // A chameleon's bare names belong to its includer; careless schemas forget the prefix of their own or of XSD.
    const guesses = reference.includes(':') ? [] : [home, '', node.namespace]
    const namespaces = name.namespace === '' ? [home, '', ...guesses] : [name.namespace, ...guesses]
    return namespaces.map((namespace) => ({ namespace, local: name.local })).find((guess) => this.has(space, guess))
  }

  /** The type that a reference in a wrong namespace must mean. Where its prefix is not declared, that may be a built-in one. */
  guessType(reference: string, isUndeclared: boolean): Type | undefined {
    const name = isUndeclared ? this.guessName('type', reference) : undefined
    const [only, rival] = name ? [this.type(name)] : this.typesNamed(localPart(reference))
    return rival ? undefined : only
  }

  /** For a reference whose prefix is not declared: the usual namespace of that prefix, or else the only one that has the name. */
  private guessName(space: SymbolSpace, reference: string): QName | undefined {
    const local = localPart(reference)
    const usual = this.known?.usualPrefixes.get(reference.trim().split(':')[0])
    if (usual && this.has(space, { namespace: usual, local })) return { namespace: usual, local }
    const [only, rival] = this.declarations.named(space, local)
    if (only) return rival ? undefined : only.name
    return this.has(space, { namespace: XSD_NS, local }) ? { namespace: XSD_NS, local } : undefined
  }

  /** `undefined` if the reference is sound: its prefix is declared, and what it names is defined. */
  unresolvedAt(space: SymbolSpace, node: XmlElement, reference: string, home: string): UnresolvedReference | undefined {
    const name = node.scope.resolve(reference)
    const isGuessed = this.resolve(space, node, reference, home) !== undefined
    return isGuessed && name ? undefined : { space, name: name ? expandedName(name) : reference, node, isGuessed }
  }

  /** Every reference in the schemas to something that is defined nowhere. */
  unresolvedReferences(): UnresolvedReference[] {
    const found: UnresolvedReference[] = []
    const visit = (node: XmlElement, home: string): void => {
      if (node.local === 'annotation') return
      for (const [space, reference] of referencesIn(node)) {
        const unresolved = this.unresolvedAt(space, node, reference, home)
        // A reference to `xsd:schema`, as in a .NET DataSet, is read as a wildcard.
        if (unresolved && !(space === 'element' && isXsdNamespace(node.scope.resolve(reference)?.namespace ?? '')))
          found.push(unresolved)
      }
      for (const child of node.children) visit(child, home)
    }
    for (const { node, namespace } of this.sources) visit(node, namespace)
    return found
  }

  private has(space: SymbolSpace, name: QName): boolean {
    return Boolean((space === 'type' && this.builtin(name)) || this.find(space, name))
  }

  private builtin(name: QName): Type | undefined {
    return isXsdNamespace(name.namespace) ? builtinType(name.local) : this.known?.alias(name)
  }

  private find(space: SymbolSpace, name: QName): Declaration | undefined {
    const found = this.declarations.find(space, name)
    const known = found ? undefined : this.known?.source(name.namespace)
    if (!known || this.consulted.has(known)) return found
    this.consulted.add(known)
    this.declarations.add(known)
    return this.declarations.find(space, name)
  }

  private readonly typeOf = (declaration: Declaration): Type => {
    const { node, name } = declaration
    const parse = node.local === 'simpleType' ? parseSimpleType : parseComplexType
    return this.progress.once<Type>(declaration, () => parse(node, this.resolverFor(declaration), name))
  }

  private readonly elementOf = memoize((declaration: Declaration): Element => {
    const element = parseElement(declaration.node, this.resolverFor(declaration), declaration.name)
    return {
      ...element,
      type: lazy(() => this.progress.once(declaration, element.type)),
      substitutes: lazy(() => (element.block?.includes('substitution') ? [] : this.substitutesFor(declaration))),
    }
  })

  private readonly attributeOf = memoize(
    (declaration: Declaration): AttributeUse =>
      parseAttribute(declaration.node, this.resolverFor(declaration), declaration.name),
  )

  private readonly derivedByBase = lazy((): Map<Type, ComplexType[]> => {
    const derived = new Map<Type, ComplexType[]>()
    for (const declaration of this.declared('type')) {
      if (!isDerivation(declaration.node)) continue
      // A broken type fails the call that names it, not every search for derived types.
      const type = unlessContractError(() => this.typeOf(declaration))
      for (let base = type?.base; base; base = base.base) append(derived, base, type)
    }
    return derived
  })

  private readonly membersByHead = lazy((): Map<Declaration | undefined, Declaration[]> => {
    const members = new Map<Declaration | undefined, Declaration[]>()
    // Few schemas have such a group, and the others stay unread.
    const sources = this.sources.filter(({ node }) => node.mayHoldAttribute('substitutionGroup'))
    for (const declaration of sources.flatMap((source) => this.declarations.from(source, 'element'))) {
      const { node, source } = declaration
      const reference = node.attribute('substitutionGroup')
      const name = reference && this.resolve('element', node, reference, source.namespace)
      if (name) append(members, this.find('element', name), declaration)
    }
    return members
  })

  private substitutesFor(head: Declaration): Element[] {
    const reached = new Set([head])
    for (const one of reached) for (const member of this.membersByHead().get(one) ?? []) reached.add(member)
    return [...reached].slice(1).map(this.elementOf)
  }

  private resolverFor(owner: Declaration): Resolver {
    const { source, redefined } = owner
    const nameOf = (space: SymbolSpace, node: XmlElement, reference: string): QName | undefined =>
      this.resolve(space, node, reference, source.namespace)
    const declarationOf = (space: SymbolSpace, node: XmlElement, reference: string): Declaration => {
      const name =
        nameOf(space, node, reference) ?? throwContractError(node, `the ${space} ${reference} is defined nowhere`)
      return this.find(space, name) as Declaration
    }
    return {
      source,
      type: (node, reference) => {
        const name = nameOf('type', node, reference)
        return (name && this.type(name)) ?? ANY_TYPE
      },
      baseType: (node, reference) => {
        const name = nameOf('type', node, reference)
        return name && (redefined && sameName(redefined.name, name) ? this.typeOf(redefined) : this.type(name))
      },
      element: (node, reference) => this.elementOf(declarationOf('element', node, reference)),
      attribute: (node, reference) => this.attributeOf(declarationOf('attribute', node, reference)),
      group: (node, parse) => {
        const named = declarationOf(node.local as SymbolSpace, node, requiredAttribute(node, 'ref'))
        const isOwnName = redefined?.node.local === node.local && sameName(redefined.name, named.name)
        const group = isOwnName ? redefined : named
        return this.progress.once(group, () => parse(group.node, this.resolverFor(group)))
      },
      within: (node, parse) => this.progress.within(node, parse),
    }
  }
}

/** It builds no tree, since that of every type in a large contract would take hundreds of megabytes. */
function isDerivation(type: XmlElement): boolean {
  for (const { local } of type.elements()) {
    if (local === 'complexContent' || local === 'simpleContent') return true
    if (local === 'sequence' || local === 'choice' || local === 'all') break
  }
  return false
}

function* referencesIn(node: XmlElement): Iterable<[SymbolSpace, string]> {
  for (const { namespace, local, value } of node.attributes) {
    if (namespace) continue
    const space = local === 'ref' ? SPACES.get(node.local) : local === 'substitutionGroup' && 'element'
    if (space) yield [space, value]
    if (['type', 'base', 'itemType', 'memberTypes'].includes(local)) {
      for (const reference of wordsOf(value)) yield ['type', reference]
    }
  }
}
