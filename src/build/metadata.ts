import type { ServiceOptions } from '../base/index.js'
import type { RouteText } from '../contract/index.js'

/** A service class as plain data. Its types say nothing yet of a message style. */
export interface ServiceMetadata extends ServiceOptions {
  name: string
  /** Where it is served, such as `/Calculator`. */
  path: string
  /** The absolute path of its source. */
  file: string
  /** `default` for a default export. */
  exportName: string
  line: number
  /** The absolute path of the contract that is served in place of a generated one. */
  wsdlFile?: string
  documentation?: string
  operations: OperationMetadata[]
  /** Every type that the operations reach, in order of first use. */
  types: TypeDefinition[]
}

export interface OperationMetadata {
  name: string
  documentation?: string
  parameters: MemberMetadata[]
  /** Absent for `void`. */
  result?: TypeUse
  faults: Fault[]
  /** The options of its `@remote`, if they give it a route. */
  route?: RouteText
  file: string
  line: number
}

export interface Fault {
  /** The `static type` of its class. */
  name: string
  detail: TypeReference
  /** Carries every fault that has no type or detail of its own. */
  isDefault?: boolean
  documentation?: string
}

/** One of XML Schema's own types, or one of the service's `types`. */
export interface TypeReference {
  kind: 'builtIn' | 'defined'
  name: string
  /** Only for a type of Apache's or ColdFusion's. */
  namespace?: string
  /** For a type that only adds facets. An element holds these itself, so tools still show its plain type. */
  restriction?: Restriction
}

/** A place that holds a value. */
export interface TypeUse {
  type: TypeReference
  optional: boolean
  nullable: boolean
  /** What foreign stacks are told, where Axis's shape is looser than the signature. */
  shown?: { type: TypeReference; nullable: boolean }
  documentation?: string
}

export interface MemberMetadata extends TypeUse {
  name: string
  /** A parameter's default, as written in the source. The method applies it, not the schema. */
  defaultSource?: string
  /** The only value of a union's tag. */
  fixed?: string
}

export interface Facet {
  /** As XML Schema calls it. */
  name: string
  value: string
  documentation?: string
}

export interface Restriction {
  kind: 'restriction'
  base: string
  facets: Facet[]
  /** Needs its name only where no element can hold it. */
  isLocal?: boolean
}

export interface ObjectShape {
  kind: 'object'
  /** Without those of `base`. */
  members: MemberMetadata[]
  base?: TypeReference
  /** On the abstract base of a tagged union: the member that tells its derived types apart. */
  tag?: string
}

export type TypeShape =
  | ObjectShape
  | { kind: 'map'; value: TypeUse }
  | { kind: 'array'; item: TypeUse /** In Axis's form, `xsd:int[][]` has two. */; ranks?: number }
  | Restriction

export type TypeDefinition = TypeShape & {
  name: string
  namespace?: string
  documentation?: string
  /** The type whose name its values carry on the wire. */
  sentAs?: TypeReference
}
