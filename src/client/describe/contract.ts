import { ContractError } from '../../base/index.js'
import { ANY_KEY, type AttributeMember, boundsOf, type Layout, Member, type Shape } from '../../codec/index.js'
import {
  type ContractModel,
  elementDocumentation,
  operationDocumentation,
  type SoapVersion,
  serviceDocumentation,
} from '../../contract/index.js'
import type { CallOptions } from '../../options/index.js'
import { documentationOf, type Type } from '../../schema/index.js'
import type { BodyCodec, SoapOperation } from '../../soap/index.js'
import { positionalKeys } from '../arguments.js'
import type { BoundPort } from '../bound-port.js'
import { describePolicy, type PolicyDescription } from './policy.js'

export interface ParameterDescription {
  name: string
  /** The schema's name for the type, with `[]` after an array's. */
  type: string
  optional: boolean
  documentation?: string
}

/** One operation of a `Description`. */
export interface OperationDescription {
  name: string
  documentation?: string
  action: string
  style: 'document' | 'rpc'
  use: 'literal' | 'encoded'
  oneWay: boolean
  parameters: ParameterDescription[]
  /** The result's type; absent if there is no result. */
  result?: string
  /** The part names of the request's SOAP headers. */
  soapHeaders: string[]
  faults: string[]
  /** Why the operation cannot be called, if the contract has an error there. */
  problem?: string
}

/** What `$describe()` tells of the port that a client calls. */
export interface Description {
  service?: string
  port?: string
  binding: string
  soapVersion: SoapVersion
  endpoint?: string
  documentation?: string
  operations: OperationDescription[]
  /** Types that the contract uses but defines nowhere. They are read as `anyType`. */
  undefinedTypes: string[]
  /** What the contract's policy demands of a caller, held against the client's options. */
  policy: PolicyDescription[]
}

export function describe(boundPort: BoundPort, options: CallOptions): Description {
  const { endpoint } = options
  const { service, port, binding } = boundPort.chosen
  return {
    service: service?.name,
    port: port?.name,
    binding: binding.name.local,
    soapVersion: boundPort.dialect.version,
    endpoint,
    documentation: serviceDocumentation(service, binding),
    operations: boundPort.allOperations.map(describeOperation),
    undefinedTypes: undefinedTypesOf(boundPort.contract),
    policy: describePolicy(boundPort, options),
  }
}

export function undefinedTypesOf(contract: ContractModel): string[] {
  const missing = contract.unresolved().filter(({ space, isGuessed }) => space === 'type' && !isGuessed)
  return [...new Set(missing.map(({ name }) => name))]
}

function describeOperation(operation: SoapOperation): OperationDescription {
  const { name, action, style, output, faults } = operation.definition
  const documentation = operationDocumentation(operation.definition)
  const base = { name, documentation, action, style, oneWay: !output }
  try {
    const { layout, encoding, headers } = operation.input()
    return {
      ...base,
      use: encoding ? 'encoded' : 'literal',
      parameters: describeKeys(layout, positionalKeys(operation)),
      result: operation.output && resultName(operation.output()),
      soapHeaders: headers.map((part) => part.name),
      faults: faults().map((fault) => fault.name),
    }
  } catch (error) {
    if (!(error instanceof ContractError)) throw error
    return { ...base, use: 'literal', parameters: [], soapHeaders: [], faults: [], problem: error.message }
  }
}

/** `keys` are those of members and attributes, `$value` and `$any`. */
export const describeKeys = (layout: Layout, keys: readonly string[]): ParameterDescription[] =>
  keys.map((name) => {
    const member = layout.byKey.get(name)
    if (member) return describeParameter(member)
    if (name !== ANY_KEY) return { name, type: typeName(layout.text?.type), optional: false }
    return { name, type: 'xml[]', optional: boundsOf(layout.root).get(ANY_KEY)?.min === 0 }
  })

function describeParameter(member: Member | AttributeMember): ParameterDescription {
  const name = member.key
  if (!(member instanceof Member)) {
    return {
      name,
      type: typeName(member.use.type),
      optional: !member.use.required,
      documentation: documentationOf(member.use),
    }
  }
  const documentation = elementDocumentation(member.element)
  return { name, type: memberName(member), optional: member.min === 0, documentation }
}

function resultName({ isEmpty, resultKey, layout }: BodyCodec): string | undefined {
  if (isEmpty) return undefined
  const keys = [...layout.byKey.keys(), ...(layout.isOnlyWildcard ? [ANY_KEY] : [])]
  return resultKey === undefined ? (layout.type.name?.local ?? `{ ${keys.join(', ')} }`) : memberName(layout.members[0])
}

const memberName = (member: Member): string => shapeName(member.shape) + (member.max > 1 ? '[]' : '')

export function shapeName(shape: Shape, outer: readonly Shape[] = []): string {
  const isArray = (shape.kind === 'list' || shape.kind === 'array') && !outer.includes(shape)
  if (!isArray) return typeName(shape.type)
  return shapeName(shape.item.shape, [...outer, shape]) + '[]'.repeat(shape.kind === 'array' ? shape.dimensions : 1)
}

function typeName(type: Type | undefined): string {
  return type
    ? (type.name?.local ?? (type.base ? typeName(type.base) : type.kind === 'simple' ? 'string' : 'object'))
    : 'object'
}
