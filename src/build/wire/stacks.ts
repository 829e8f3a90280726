// What each stack does where a service says nothing: the presets of the option `compat`.
import { createHash } from 'node:crypto'
import type { ServiceOptions } from '../../base/index.js'
import { XSD_NS } from '../../schema/index.js'
import { capitalize } from '../../xml/index.js'

/** What a stack knows of a type when it names a collection of it. */
export interface Content {
  name: string
  /** XML Schema's, for a built-in type. */
  namespace: string
  /** In .NET it is `null` only as a `Nullable`. */
  isValueType: boolean
  nullable: boolean
}

export interface CollectionNames {
  /** Of its type. By default, the one that it has without a stack. */
  name?: string
  /** By default, the service's `typeNamespace`. */
  namespace?: string
  item: string
  entryNames?: [key: string, value: string]
}

/** Text may hold `{name}`, `{namespace}`, `{portType}` and `{operation}`. */
export interface Stack extends ServiceOptions {
  soap12BindingName?: string
  replyAction?: string
  /** It may hold `{fault}` too. */
  faultAction?: string
  /** Of the result of a bare operation. */
  bareResult?: string
  order?: 'alphabetical'
  /** Of its type for a `Uuid`, which is called `guid`. */
  guidNamespace?: string
  typeName?(name: string): string
  list?(item: Content): CollectionNames
  map?(key: Content, value: Content): CollectionNames
  /** How `T | null` travels if not as a required element: left out, or either left out or nil. */
  nulls?(type: Content): 'absent' | 'either' | undefined
  /** The elements of headers, or of faults, are called after their types. */
  namedAfterType?: 'header' | 'fault'
  /** Follows JAX-WS in its parts: a sole bare one is called after the operation, and headers share the Body's message. */
  hasJavaParts?: boolean
  /** The detail of a fault repeats its message. */
  repeatsFaultMessage?: boolean
}

const TEMPURI = 'http://tempuri.org/'
const DATA_CONTRACTS = 'http://schemas.datacontract.org/2004/07/'
const SERIALIZATION = 'http://schemas.microsoft.com/2003/10/Serialization/'
const ARRAYS = `${SERIALIZATION}Arrays`

const isBuiltIn = ({ namespace }: Content): boolean => namespace === XSD_NS

/** .NET has one type for all that XML Schema derives from a string, and one for days and moments. */
const DOT_NET_NAMES: Record<string, string> = { date: 'dateTime', token: 'string', normalizedString: 'string' }

const dataContractName = (type: Content): string =>
  isBuiltIn(type) ? (DOT_NET_NAMES[type.name] ?? type.name) : type.name

/** What a data contract adds to the name of a generic type whose arguments are not all built in. */
function digestOf(types: Content[]): string {
  if (types.every(isBuiltIn)) return ''
  const namespaces = types.map((type) => (isBuiltIn(type) && type.name === 'guid' ? SERIALIZATION : type.namespace))
  const digest = createHash('md5')
    .update(` ${types.length} ${namespaces.join(' ')}`)
    .digest()
  return digest.toString('base64', 0, 6).replaceAll('/', '_S').replaceAll('+', '_P')
}

/** `URLInfo` is `urlInfo`. */
const decapitalize = (name: string): string =>
  name.replace(/^\p{Lu}(\p{Lu}+(?!\p{Ll}))?/u, (start) => start.toLowerCase())

const asmx: Stack = {
  namespace: TEMPURI,
  path: '/{name}.asmx',
  serviceName: '{name}',
  portTypeName: '{name}Soap',
  portName: '{name}Soap',
  bindingName: '{name}Soap',
  soapVersion: 'both',
  action: '{namespace}/{operation}',
  result: '{operation}Result',
  distinctNames: true,
  list: ({ name }) => ({ name: `ArrayOf${capitalize(name)}`, item: name }),
  nulls: ({ isValueType }) => (isValueType ? undefined : 'absent'),
  guidNamespace: 'http://microsoft.com/wsdl/types/',
  namedAfterType: 'header',
}

const wcf: Stack = {
  namespace: TEMPURI,
  typeNamespace: DATA_CONTRACTS,
  path: '/{name}.svc',
  serviceName: '{name}',
  portTypeName: 'I{name}',
  portName: 'BasicHttpBinding_{portType}',
  bindingName: 'BasicHttpBinding_{portType}',
  action: '{namespace}/{portType}/{operation}',
  replyAction: '{namespace}/{portType}/{operation}Response',
  faultAction: '{namespace}/{portType}/{operation}{fault}Fault',
  result: '{operation}Result',
  order: 'alphabetical',
  distinctNames: true,
  list(type) {
    const item = dataContractName(type)
    if (type.nullable && type.isValueType)
      return { name: `ArrayOfNullableOf${item}${digestOf([type])}`, namespace: `${DATA_CONTRACTS}System`, item }
    return { name: `ArrayOf${item}`, namespace: isBuiltIn(type) ? ARRAYS : type.namespace, item }
  },
  map(key, value) {
    const item = `KeyValueOf${dataContractName(key)}${dataContractName(value)}${digestOf([key, value])}`
    return { name: `ArrayOf${item}`, namespace: ARRAYS, item, entryNames: ['Key', 'Value'] }
  },
  nulls: () => 'either',
  guidNamespace: SERIALIZATION,
  namedAfterType: 'fault',
}

const jaxws: Stack = {
  bindingName: '{name}PortBinding',
  action: '',
  bareResult: '{operation}Response',
  elementForm: 'unqualified',
  arrays: 'repeated',
  parameterNames: 'positional',
  distinctNames: true,
  typeName: decapitalize,
  list: ({ name }) => ({ name: `${name}Array`, item: 'item' }),
  map: () => ({ item: 'entry' }),
  nulls: () => 'absent',
  hasJavaParts: true,
  repeatsFaultMessage: true,
}

const axis2: Stack = {
  typeNamespace: '{namespace}/xsd',
  serviceName: '{name}',
  portTypeName: '{name}PortType',
  portName: '{name}HttpSoap11Endpoint',
  bindingName: '{name}Soap11Binding',
  soap12PortName: '{name}HttpSoap12Endpoint',
  soap12BindingName: '{name}Soap12Binding',
  soapVersion: 'both',
  action: 'urn:{operation}',
  replyAction: 'urn:{operation}Response',
  arrays: 'repeated',
  order: 'alphabetical',
  distinctNames: true,
  queryFormat: 'row',
  list: ({ name }) => ({ name: `ArrayOf${capitalize(name)}`, item: 'array' }),
  map: () => ({ item: 'entry' }),
  nulls: () => 'either',
}

/** Its loose types are a step of their own, in `axis-shapes.ts`. */
const axis: Stack = {
  style: 'rpc-encoded',
  portName: '{name}.cfc',
  bindingName: '{name}.cfcSoapBinding',
  action: '',
  result: '{operation}Return',
}

export const STACKS: Record<NonNullable<ServiceOptions['compat']>, Stack> = { asmx, wcf, jaxws, axis2, axis }
