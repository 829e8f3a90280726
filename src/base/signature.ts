// What the compiler has learnt of a class that serves a given contract. The server holds it against that contract.

export type ValueKind = 'string' | 'number' | 'bigint' | 'boolean' | 'Date' | 'bytes' | 'array' | 'object'

/** What each family of XML Schema's built-in types is read as. */
export const KIND_OF_FAMILY = {
  string: 'string',
  decimal: 'string',
  calendar: 'string',
  duration: 'string',
  QName: 'string',
  boolean: 'boolean',
  int: 'number',
  double: 'number',
  long: 'bigint',
  dateTime: 'Date',
  base64Binary: 'bytes',
  hexBinary: 'bytes',
} as const satisfies Record<string, ValueKind>

/** How an instance of a parameter's class is made. */
export interface Construction {
  /** The class's key among the converters. */
  name: string
  /** The members that its constructor takes. If absent, the constructor is not run. */
  arguments?: string[]
}

/** What a TypeScript type admits. Types refer to each other by their index in a list. */
export interface SignatureType {
  /** As TypeScript shows it. */
  text: string
  /** Absent where it admits anything. */
  kinds?: ValueKind[]
  takesNull?: boolean
  takesUndefined?: boolean
  /** Its only values. */
  literals?: (string | number)[]
  /** The type of an array's items, or of a record's values. */
  item?: number
  members?: [key: string, type: number][]
  /** Its key among the converters. */
  converter?: string
  construction?: Construction
  /** Why its values cannot cross the wire. */
  problem?: string
}

/** Which way a header goes. */
export type HeaderDirection = 'in' | 'out' | 'inout'

export interface MethodSignature {
  method: string
  operation: string
  /** It takes the request's element whole, and gives the reply's. */
  isBare?: boolean
  /** Without a last `Context`. */
  parameters: { name: string; type: number; header?: HeaderDirection }[]
  /** Whether a `Context` follows them. */
  takesContext: boolean
  result: number
  file: string
  line: number
}

export interface ClassSignatures {
  methods: MethodSignature[]
  types: SignatureType[]
}
