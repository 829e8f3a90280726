import type { QName, Scope, XmlElement } from '../xml/index.js'

export type Type = SimpleType | ComplexType
export type WhiteSpace = 'preserve' | 'replace' | 'collapse'

/** Text from a schema, with the prefixes that a QName in it needs. */
export interface Literal {
  readonly text: string
  readonly scope: Scope
}

/** The facets of one step of restriction. */
export interface Facets {
  enumeration?: Literal[]
  /** Alternatives: one of them must match. */
  patterns?: string[]
  length?: number
  minLength?: number
  maxLength?: number
  totalDigits?: number
  fractionDigits?: number
  minInclusive?: string
  maxInclusive?: string
  minExclusive?: string
  maxExclusive?: string
}

interface Component {
  /** The declaration; absent from what is built in or made up for a message. */
  readonly node?: XmlElement
}

export interface SimpleType extends Component {
  readonly kind: 'simple'
  readonly name?: QName
  /** Absent only from a built-in type, a list and a union. */
  readonly base?: SimpleType
  /** The built-in type that this one restricts; `anySimpleType` for a list or a union. */
  readonly builtin: string
  readonly itemType?: SimpleType
  readonly memberTypes?: readonly SimpleType[]
  readonly whiteSpace: WhiteSpace
  readonly facets: Facets
}

export interface ComplexType extends Component {
  readonly kind: 'complex'
  readonly name?: QName
  readonly abstract: boolean
  /** Absent from a type that derives from `anyType` alone. */
  readonly base?: Type
  /** Worked out on first use, so that types can refer to each other and an error fails only what reaches it. */
  readonly content: () => Content
}

export interface Content {
  readonly particle?: Particle
  readonly simple?: SimpleType
  readonly mixed: boolean
  readonly attributes: readonly AttributeUse[]
  readonly anyAttribute?: Wildcard
}

interface ValueConstraint {
  readonly default?: Literal
  readonly fixed?: Literal
}

export interface Element extends Component, ValueConstraint {
  readonly kind: 'element'
  readonly name: QName
  readonly type: () => Type
  readonly nillable: boolean
  /** It takes `null`, but leaving it out is a mistake and does not mean nil. */
  readonly mustBeGiven?: boolean
  readonly abstract?: boolean
  /** Of `extension`, `restriction` and `substitution`. */
  readonly block?: readonly string[]
  /** The elements that may stand in its place, at any remove. */
  readonly substitutes?: () => readonly Element[]
}

export interface AttributeUse extends Component, ValueConstraint {
  readonly name: QName
  readonly type: SimpleType
  readonly required: boolean
}

export interface Wildcard {
  readonly kind: 'any'
  /** With `except`, the namespaces that are refused; without, the only ones allowed. '' is no namespace. */
  readonly namespaces: readonly string[]
  readonly except: boolean
  readonly process: 'strict' | 'lax' | 'skip'
}

export interface Group {
  readonly kind: 'sequence' | 'choice' | 'all'
  readonly particles: readonly Particle[]
}

export interface Particle {
  readonly term: Element | Group | Wildcard
  readonly min: number
  readonly max: number
  /** The property that stands for an element, where that is not its local name. */
  readonly key?: string
  /** The `xsd:element` that declares or refers to an element. */
  readonly node?: XmlElement
}

export const admits = (wildcard: Wildcard, namespace: string): boolean =>
  wildcard.namespaces.includes(namespace) !== wildcard.except

export function derivesFrom(type: Type, ancestor: Type): boolean {
  for (let step: Type | undefined = type; step; step = step.base) if (step === ancestor) return true
  return false
}

export function documentationOf({ node }: Component): string | undefined {
  const notes = node?.child('annotation')?.childrenNamed('documentation') ?? []
  return notes.map(({ text }) => text.trim()).join('\n\n') || undefined
}

/** An anonymous type that holds the given children in order. */
export function sequenceType(particles: readonly Particle[]): ComplexType {
  const content: Content = {
    particle: { term: { kind: 'sequence', particles }, min: 1, max: 1 },
    mixed: false,
    attributes: [],
  }
  return { kind: 'complex', abstract: false, content: () => content }
}
