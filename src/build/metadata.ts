/** A service class as plain data, which says nothing yet of a message style. */
export interface ServiceMetadata {
  name: string
  /** Where it is served, such as `/Calculator`. */
  path: string
  /** The absolute path of its source. */
  file: string
  /** `default` for a default export. */
  exportName: string
  line: number
  namespace?: string
  portName?: string
  portTypeName?: string
  bindingName?: string
  displayName?: string
  documentation?: string
  operations: Operation[]
  /** Every type that the operations reach, in order of first use. */
  types: TypeDefinition[]
}

export interface Operation {
  name: string
  documentation?: string
  parameters: Member[]
  /** Absent for `void`. */
  result?: Slot
}

/** One of XML Schema's own types, or one of the service's `types`. */
export interface TypeReference {
  kind: 'builtIn' | 'defined'
  name: string
}

/** A place that holds a value. */
export interface Slot {
  type: TypeReference
  optional: boolean
  nullable: boolean
  documentation?: string
}

export interface Member extends Slot {
  name: string
  /** A parameter's default, as written in the source. The method applies it, not the schema. */
  defaultSource?: string
}

export interface Facet {
  name: 'enumeration' | 'pattern'
  value: string
  documentation?: string
}

export type TypeShape =
  | { kind: 'object'; members: Member[] }
  | { kind: 'array'; item: Slot }
  | { kind: 'restriction'; base: string; facets: Facet[] }

export type TypeDefinition = TypeShape & { name: string; documentation?: string }
