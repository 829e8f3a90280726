import type {
  ClassSignatures,
  Construction,
  HeaderDirection,
  RemoteOptions,
  ServiceOptions,
  XmlOptions,
} from '../base/index.js'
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
  /** With `wsdlFile`: what its methods take and give. */
  signatures?: ClassSignatures
  /** The exported classes that parameters must be instances of. */
  classes?: ClassLocation[]
}

export interface ClassLocation {
  /** As a `Construction` names it. */
  name: string
  file: string
  exportName: string
}

/** The options of a `@remote`, without its route. */
export type OperationOptions = Omit<RemoteOptions, keyof RouteText>

export interface OperationMetadata {
  /** The method's name. */
  name: string
  options?: OperationOptions
  documentation?: string
  parameters: MemberMetadata[]
  /** Absent for `void`. */
  result?: TypeUse
  /** With the option `results`, in place of `result`. */
  results?: MemberMetadata[]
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
  /** The name of its element. */
  xml?: Pick<XmlOptions, 'name' | 'namespace'>
  documentation?: string
}

/** One of XML Schema's own types, or one of the service's `types`. */
export interface TypeReference {
  kind: 'builtIn' | 'defined'
  name: string
  /** Absent for the service's own. Until the wire is settled, only Apache's and ColdFusion's types have one. */
  namespace?: string
  /** For a type that only adds facets. An element holds these itself, so tools still show its plain type. */
  restriction?: Restriction
  /** Each `anyType` within it holds a JSON value. */
  isJson?: boolean
}

/** A place that holds a value. */
export interface TypeUse {
  type: TypeReference
  optional: boolean
  nullable: boolean
  /** What foreign stacks are told, where Axis's shape is looser than the signature. */
  shown?: { type: TypeReference; nullable: boolean }
  /** Its `@xml`. */
  xml?: XmlOptions
  documentation?: string
}

export interface MemberMetadata extends TypeUse {
  name: string
  /** A parameter's default, as written in the source. The method applies it, not the schema. */
  defaultSource?: string
  /** The only value of a union's tag. */
  fixed?: string
  /** On a parameter that is a SOAP header. */
  header?: HeaderDirection
  /** Once the wire is settled: the element repeats, and `type` is that of one item. */
  occurs?: Bounds
  /** Once the wire is settled: an absent element is `null`. */
  isNullIfAbsent?: boolean
  /** Once the wire is settled: it holds the message of the fault that it is in. */
  isFaultMessage?: boolean
}

/** Of an array's length. */
export interface Bounds {
  min?: number
  max?: number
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
  /** The key of the converter that its values pass through. */
  converter?: string
}

export interface ObjectShape {
  kind: 'object'
  /** Without those of `base`. */
  members: MemberMetadata[]
  base?: TypeReference
  /** On the abstract base of a tagged union: the member that tells its derived types apart. */
  tag?: string
  /** The name of its class, by which an instance is known. */
  className?: string
  /** On a parameter's class that has methods. */
  construction?: Construction
  /** It has no name in the source. */
  isAnonymous?: boolean
}

export interface MapShape {
  kind: 'map'
  value: TypeUse
  /** Absent for plain text. */
  key?: TypeUse
  /** The names of an entry's two elements, if not `key` and `value`. */
  entryNames?: [key: string, value: string]
  /** Once the wire is settled: the name of an entry. */
  itemName?: string
}

export interface ArrayShape {
  kind: 'array'
  item: TypeUse
  /** In Axis's form, `xsd:int[][]` has two. */
  ranks?: number
  bounds?: Bounds
  /** Once the wire is settled: the name of an item. */
  itemName?: string
}

export type TypeShape = (ObjectShape | MapShape | ArrayShape | Restriction) & {
  /** Its `@xml`. */
  xml?: XmlOptions
  /** With `xml`: its name before it was numbered. On a collection, that of its alias. */
  sourceName?: string
}

export type TypeDefinition = TypeShape & {
  name: string
  namespace?: string
  documentation?: string
  /** The type whose name its values carry on the wire. */
  sentAs?: TypeReference
}
