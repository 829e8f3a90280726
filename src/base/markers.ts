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

/** A parameter that comes from a SOAP header of the request. It is required, unless the parameter is optional. */
export type Header<Value> = Value

/** A parameter whose `value` the method sets, and which goes into a SOAP header of the reply. */
export interface OutHeader<Value> {
  value?: Value
}

/** Like `OutHeader`, but `value` starts as the request's header of the same name. */
export interface InOutHeader<Value> {
  value?: Value
}

/** How a method answers ColdFusion's calls by URL, where the call does not say. */
interface UrlCallOptions {
  /** Stands in for `returnformat`. */
  returnFormat?: 'json' | 'plain'
  /** Stands in for `queryformat`. With `returnFormat`, the default is `row`. */
  queryFormat?: 'row' | 'column' | 'struct'
}

/** Read from source, so each value must be a constant. */
export interface ServiceOptions extends UrlCallOptions {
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
  /** The name of the `wsdl:service`. Default: `<name>Service`. */
  serviceName?: string
  portName?: string
  /** With `soapVersion: 'both'`, the SOAP 1.2 port. Default: `<portName>12`. */
  soap12PortName?: string
  /** With `soapVersion: 'both'`, lists the SOAP 1.2 port first, for clients that take the first. */
  soap12First?: boolean
  portTypeName?: string
  bindingName?: string
  /** A title for people; it heads the service's documentation. */
  displayName?: string
  wsdlFile?: string
  /** Takes that stack's default names and shapes. */
  compat?: 'asmx' | 'wcf' | 'jaxws' | 'axis2' | 'axis'
  /** The action of each operation, such as `'urn:{operation}'`. */
  action?: string
  /** The name of each result, such as `'{operation}Result'`. Default: `return`. */
  result?: string
  /** Of the requests, replies, headers and faults. Default: `namespace`. */
  messageNamespace?: string
  /** Of the named types. Default: `namespace`. */
  typeNamespace?: string
  /** Whether child elements are in their schema's namespace. Default: only in document style. */
  elementForm?: 'qualified' | 'unqualified'
  /** With `repeated`, an array is its element once for each item. Default: `wrapped`. */
  arrays?: 'wrapped' | 'repeated'
  /** With `positional`, parameters are called `arg0`, `arg1` and so on. Default: `written`. */
  parameterNames?: 'written' | 'positional'
  /** Keeps apart the names that Java's `wsimport` would turn into one class. */
  distinctNames?: boolean
  /** Requires WS-Addressing, and says so in the WSDL. `true` is `'1.0'`. */
  addressing?: boolean | '1.0' | '2004'
  /** Says in the WSDL that binary values travel as MTOM attachments. */
  mtom?: boolean
}

/** Read from source, so each value must be a constant. */
export interface RemoteOptions extends UrlCallOptions {
  /** The operation's name. Default: the method's. Methods that share one are overloads. */
  name?: string
  /** The `SOAPAction`. */
  action?: string
  /** The reply's action in WS-Addressing. */
  replyAction?: string
  /** The name of the result's element. */
  result?: string
  /** The members of the returned object are the operation's several results. */
  results?: boolean
  /** The name of the request's wrapper. Default: the operation's. */
  request?: string
  /** The name of the reply's wrapper. Default: `<operation>Response`. */
  response?: string
  /** The name of the request's part in the WSDL, which a Java client may look up. Default: `parameters`. */
  requestPart?: string
  /** The same for the reply. */
  responsePart?: string
  /** Of the request and the reply. */
  namespace?: string
  /** The parameters and the result stand in the Body with no wrapper. */
  bare?: boolean
  /** There is no reply. */
  oneWay?: boolean
  /** A route beside the SOAP operation, such as `'GET /users/{id}'` or, with a pattern, `'GET /users/{id:[0-9]+}'`. */
  http?: string
  /** Where parameters come from, and under which name if not their own, such as `{ token: 'header X-Token' }`. */
  from?: Record<string, 'body' | NamedSource | `${NamedSource} ${string}`>
}

/** How a type, a member, a parameter or a result appears in XML. Read from source, so each value must be a constant. */
export interface XmlOptions {
  name?: string
  /** `''` is no namespace. */
  namespace?: string
  /** One of XML Schema's built-in types, such as `'unsignedShort'`. On an array, that of its items. */
  type?: string
  /** On an array or a record: the name of each item's element. */
  item?: string
  /** On a member: it is an attribute. */
  attribute?: boolean
  /** On an array: its element comes once for each item, with no wrapper. */
  repeated?: boolean
  /** On `T | null`: whether `null` is sent as `xsi:nil`, or by leaving the element out. */
  nillable?: boolean
  /** On a member: the text of its only value. */
  fixed?: string
  /** On a member: the text that an empty element stands for. */
  default?: string
  /** On a member: it is no part of the contract. */
  ignore?: boolean
  /** On a header, or a parameter or result of the bare style: the name of its part in the WSDL. */
  part?: string
  /** On a header: it has `use="encoded"`. */
  encoded?: boolean
  /** On a type: whether its members are in its namespace. */
  elementForm?: 'qualified' | 'unqualified'
  /** On a type: the order of its members. `any` is `xsd:all`. */
  order?: 'written' | 'alphabetical' | 'any'
  /** On a type: only its subtypes have values. */
  abstract?: boolean
  /** On a type: the names of derived types that no signature mentions. */
  subtypes?: readonly string[]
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

/**
 * Makes a public method an operation of its service. Write `@remote`, or `@remote({ http })` for a route too.
 *
 * @example
 * class Calculator { \@remote add(a: number, b: number): number { return a + b } }
 */
export function remote(options?: RemoteOptions): MethodMarker
export function remote(method: Method, context: { kind: 'method' }): void
export function remote(prototype: object, name: string | symbol, descriptor: PropertyDescriptor): void
export function remote(...args: unknown[]): MethodMarker | undefined {
  return args.length < 2 ? leaveUnchanged : undefined
}

/**
 * Sets the options of a service. A class with remote methods is a service without it.
 *
 * @example
 * \@service({ namespace: 'urn:shop', path: '/shop' }) class Shop {}
 */
export function service(target: Class, context?: { kind: 'class' }): void
export function service(options?: ServiceOptions): ClassMarker
export function service(targetOrOptions?: Class | ServiceOptions): ClassMarker | undefined {
  return typeof targetOrOptions === 'function' ? undefined : leaveUnchanged
}

/**
 * Says how a class or a property appears in XML. Elsewhere, write its JSDoc equal, `@xml { … }`.
 * @example
 * class Price { \@xml({ attribute: true }) currency = 'EUR' }
 */
export function xml(_options: XmlOptions): (target: unknown, context?: unknown, more?: unknown) => void {
  return leaveUnchanged
}
