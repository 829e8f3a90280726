import type { ServiceOptions, XmlOptions } from '../../base/index.js'
import type { Codec } from '../../codec/index.js'
import { identifier, Names } from '../../typegen/index.js'
import { capitalize, type XmlElement } from '../../xml/index.js'
import type { Conventions } from '../wire/conventions.js'
import type { Content } from '../wire/stacks.js'
import { jsDoc, type Options, optionsText, statedIn } from './syntax.js'

/** The names that the file imports, or needs as they are. */
const RESERVED =
  'Array Date DateOnly Decimal Error Float Header InOutHeader Int Object OutHeader Promise Record SoapFault Uint8Array Uuid remote service'

export const isReserved = (name: string): boolean => RESERVED.split(' ').includes(name)

/** A type as a member, a parameter or a result writes it. */
export interface Written {
  text: string
  /** What a stack would call a collection of it after. */
  content: Omit<Content, 'nullable'>
  /** The facets and bounds that go with it, as tags. */
  tags?: string[]
  /** An array that the option `arrays` applies to. */
  isPlainArray?: boolean
}

/** One attempt to write a contract as a class under given conventions. */
export class Draft {
  readonly imports = new Set<string>()
  /** Each gives its text at the end, when all is known. */
  readonly declarations: (() => string)[] = []
  /** What the contract needs and a class cannot say. */
  readonly obstacles = new Set<string>()
  /** How many options it has had to state. */
  cost = 0
  readonly #names: Names
  readonly #votes = new Map<keyof ServiceOptions, Map<string, number>>()

  /** Without `fixesWire`, the class keeps the old contract, and so needs only the types of its values. */
  constructor(
    readonly codec: Codec,
    readonly conventions: Conventions,
    readonly fixesWire: boolean,
  ) {
    this.#names = new Names([...RESERVED.split(' '), conventions.name])
  }

  get isEncoded(): boolean {
    return this.conventions.style === 'rpc-encoded'
  }

  /** A free name for a type. Its first letter is a capital, unless only the exact name spares a tag. */
  typeName(wanted: string, isOnWire = false): string {
    const capital = capitalize(identifier(wanted))
    const isLost = isOnWire && this.fixesWire && (this.conventions.typeName?.(capital) ?? capital) !== wanted
    const name = isLost && identifier(wanted) === wanted && !this.conventions.typeName ? wanted : capital
    return this.#names.claim(isReserved(name) || name === this.conventions.name ? `${name}Type` : name)
  }

  /** One of Castile's types. */
  imported(name: string): string {
    this.imports.add(`type ${name}`)
    return name
  }

  cannot(problem: string, node?: XmlElement): void {
    const { file = '', line } = node?.place ?? {}
    this.obstacles.add(line ? `${problem} (${file.split(/[\\/]/).at(-1)}:${line})` : problem)
  }

  /** Notes which value of a service's option would suit one place. */
  vote(option: keyof ServiceOptions, value: string): void {
    const votes = this.#votes.get(option) ?? new Map<string, number>()
    this.#votes.set(option, votes.set(value, (votes.get(value) ?? 0) + 1))
  }

  /** The options that suit more places than the conventions do, by more than the one line that they take. */
  elected(current: Partial<Record<keyof ServiceOptions, unknown>>): ServiceOptions {
    const elected = [...this.#votes].flatMap(([option, votes]) => {
      const [value, count] = [...votes].reduce((best, one) => (one[1] > best[1] ? one : best))
      return count > (votes.get(String(current[option])) ?? 0) + 1 ? [[option, value]] : []
    })
    return Object.fromEntries(elected)
  }

  /** Counts options that are about to be written. */
  stating<Stated extends object>(options: Stated): Stated {
    this.cost += statedIn(options as Options).length
    return options
  }

  /** The tags for a place. */
  tagsFor(xml: XmlOptions = {}, tags: readonly string[] = []): string[] {
    if (!this.fixesWire) return []
    const options = optionsText({ ...this.stating(xml) })
    return options ? [`@xml ${options}`, ...tags] : [...tags]
  }

  declareAlias(name: string, type: string, documentation: string | undefined, xml?: XmlOptions, tags?: string[]): void {
    const text = `${jsDoc(documentation, this.tagsFor(xml, tags))}export type ${name} =${type.startsWith('\n') ? type : ` ${type.trimStart()}`}`
    this.declarations.push(() => text)
  }

  /** The options that give a type of this name in the source its name on the wire. */
  naming(name: string, { local, namespace }: { local: string; namespace: string }): XmlOptions {
    const { typeName, typeNamespace } = this.conventions
    this.vote('typeNamespace', namespace)
    return {
      name: (typeName?.(name) ?? name) === local ? undefined : local,
      namespace: unlessSame(namespace, typeNamespace),
    }
  }
}

/** A value that is worth stating only if it is not the usual one. */
export const unlessSame = <Value>(value: Value, usual: Value | undefined): Value | undefined =>
  value === usual ? undefined : value
