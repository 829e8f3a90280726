// The markers are read from source by the compiler, so at run time they do nothing.

// The checker forgets a plain alias; an optional brand survives generics and needs no cast.
/** A number that travels as `xsd:int`. */
export type Int = number & { readonly __int?: never }
/** A number that travels as `xsd:float`. */
export type Float = number & { readonly __float?: never }
/** Exact digits such as `'19.90'`, which travel as `xsd:decimal`. */
export type Decimal = string & { readonly __decimal?: never }
/** A day such as `'2024-02-29'`, which travels as `xsd:date`. */
export type DateOnly = string & { readonly __dateOnly?: never }
/** A string that must have the form of a UUID. */
export type Uuid = string & { readonly __uuid?: never }

/** Read from source, so each value must be a constant. */
export interface ServiceOptions {
  /** Default: the name of the class. */
  name?: string
  /** Default: `/<name>`. */
  path?: string
  /** Stands before the path of each route. Default: none. */
  basePath?: string
  /** Default: `http://DefaultNamespace`. */
  namespace?: string
  style?: 'document' | 'rpc' | 'rpc-encoded'
  soapVersion?: '1.1' | '1.2' | 'both'
  portName?: string
  portTypeName?: string
  bindingName?: string
  /** A title for people; it heads the service's documentation. */
  displayName?: string
  wsdlFile?: string
  compat?: 'axis'
  /** Requires WS-Addressing, and says so in the WSDL. `true` is `'1.0'`. */
  addressing?: boolean | '1.0' | '2004'
  /** Says in the WSDL that binary values travel as MTOM attachments. */
  mtom?: boolean
}

/** Read from source, so each value must be a constant. */
export interface RemoteOptions {
  /** A route beside the SOAP operation, such as `'GET /users/{id}'` or, with a pattern, `'GET /users/{id:[0-9]+}'`. */
  http?: string
  /** Where parameters come from, and under which name if not their own, such as `{ token: 'header X-Token' }`. */
  from?: Record<string, 'body' | NamedSource | `${NamedSource} ${string}`>
}

type NamedSource = 'query' | 'header' | 'cookie' | 'form'
type Method = (...args: never[]) => unknown
type Class = abstract new (...args: never[]) => unknown

interface MethodMarker {
  (method: Method, context: { kind: 'method' }): void
  (prototype: object, name: string | symbol, descriptor: PropertyDescriptor): void
}

type ClassMarker = (target: Class, context?: { kind: 'class' }) => void

const leaveUnchanged = (): void => {}

/** Makes a public method an operation of its service. Write `@remote`, or `@remote({ http })` for a route too. */
export function remote(options?: RemoteOptions): MethodMarker
export function remote(method: Method, context: { kind: 'method' }): void
export function remote(prototype: object, name: string | symbol, descriptor: PropertyDescriptor): void
export function remote(...args: unknown[]): MethodMarker | undefined {
  return args.length < 2 ? leaveUnchanged : undefined
}

/** Sets the options of a service. A class with remote methods is a service without it. */
export function service(target: Class, context?: { kind: 'class' }): void
export function service(options?: ServiceOptions): ClassMarker
export function service(targetOrOptions?: Class | ServiceOptions): ClassMarker | undefined {
  return typeof targetOrOptions === 'function' ? undefined : leaveUnchanged
}
