// Settles what a service puts on the wire, from its class, its options and its stack's defaults.
import { ContractError, type Place, type ServiceOptions } from '../../base/index.js'
import type { QName } from '../../xml/index.js'
import type { Fault, MemberMetadata, OperationMetadata, ServiceMetadata, TypeDefinition } from '../metadata.js'
import { keyOf, required } from '../types/foreign-types.js'
import { freeName } from '../types/table.js'
import {
  type Conventions,
  conventionsOf,
  filled,
  forOperation,
  usualActions,
  usualParameter,
  usualResponsePart,
  usualResult,
} from './conventions.js'
import { WireTypes } from './types.js'

export interface WireMessage {
  /** The element around the members. In rpc style only its namespace counts, and the bare style has none. */
  wrapper?: QName
  /** The name of the wrapper's part, if not the template's. */
  part?: string
  members: MemberMetadata[]
  headers: MemberMetadata[]
  /** Its action in WS-Addressing. The WSDL states it with the option `addressing`, or with `isActionStated`. */
  action: string
}

export interface WireFault extends Fault {
  element: QName
  /** Absent where WS-Addressing's default holds. */
  action?: string
}

export interface WireOperation {
  source: OperationMetadata
  name: string
  /** Starts the names of its messages. An overload's has a number. */
  stem: string
  soapAction: string
  isActionStated: boolean
  input: WireMessage
  output?: WireMessage
  faults: WireFault[]
}

export interface WireService {
  conventions: Conventions
  operations: WireOperation[]
  types: TypeDefinition[]
}

/** `usual` applies where neither the service nor its stack says anything. */
export function settleWire(service: ServiceMetadata, usual: ServiceOptions): WireService {
  const conventions = conventionsOf(service, usual)
  const types = new WireTypes(service.types, conventions, service)
  const names = service.operations.map(({ name, options }) => options?.name ?? name)
  const stems = new Set(names)
  const operations = service.operations.map((source, index) => {
    const name = names[index]
    const stem = names.indexOf(name) < index ? freeName(name, (one) => stems.has(one)) : name
    stems.add(stem)
    return new OperationSettler(source, name, conventions, types).settle(stem)
  })
  const details = new Set(service.operations.flatMap(({ faults }) => faults.map(({ detail }) => detail.name)))
  return { conventions, operations, types: types.definitions(details) }
}

class OperationSettler {
  readonly #isBare: boolean
  readonly #namespace: string

  constructor(
    private readonly source: OperationMetadata,
    private readonly name: string,
    private readonly conventions: Conventions,
    private readonly types: WireTypes,
  ) {
    this.#isBare = source.options?.bare ?? false
    this.#namespace = source.options?.namespace ?? conventions.messageNamespace
  }

  settle(stem: string): WireOperation {
    const { source, name, conventions } = this
    const { oneWay, request = name, response = `${name}Response`, ...options } = source.options ?? {}
    if (conventions.style !== 'document' && (this.#isBare || request !== name || response !== `${name}Response`))
      this.#fail('bare, request and response need the document style')
    const usual = usualActions(name, Boolean(oneWay), conventions)
    const soapAction = options.action ?? usual.soapAction
    const replyAction = options.replyAction ?? usual.replyAction
    const hasHeaders = source.parameters.some(({ header }) => header)
    const message = (local: string, members: MemberMetadata[], way: 'in' | 'out', action: string): WireMessage => ({
      wrapper: this.#isBare ? undefined : { namespace: this.#namespace, local },
      part: way === 'in' ? options.requestPart : (options.responsePart ?? usualResponsePart(hasHeaders, conventions)),
      members: members.map((member) => this.#inBody(member)),
      headers: source.parameters.filter(({ header }) => header?.includes(way)).map((header) => this.#header(header)),
      action,
    })
    return {
      source,
      name,
      stem,
      soapAction,
      isActionStated: Boolean(replyAction),
      input: message(request, this.#parameters(), 'in', soapAction || usual.input),
      output: oneWay ? undefined : message(response, this.#results(), 'out', replyAction || usual.output),
      faults: source.faults.map((fault) => this.#fault(fault)),
    }
  }

  #fail(problem: string): never {
    throw new ContractError(`${this.source.name}: ${problem}`, this.source satisfies Place)
  }

  #parameters(): MemberMetadata[] {
    const { parameters } = this.source
    const inBody = parameters.filter(({ header }) => !header)
    return inBody.map((parameter) => {
      const place = { name: parameter.name, index: parameters.indexOf(parameter), count: inBody.length }
      const name = usualParameter(place, { name: this.name, isBare: this.#isBare }, this.conventions)
      return { ...parameter, xml: { name: parameter.xml?.attribute ? parameter.name : name, ...parameter.xml } }
    })
  }

  #results(): MemberMetadata[] {
    const { result, results = [], options } = this.source
    if (!result) return results
    const name = options?.result ?? result.xml?.name ?? usualResult(this.name, this.#isBare, this.conventions)
    return [{ ...result, name, xml: { ...result.xml, name } }]
  }

  #inBody(member: MemberMetadata): MemberMetadata {
    const { style } = this.conventions
    if (style === 'document' && !this.#isBare) return this.types.member(member)
    const { attribute, repeated, namespace, fixed, default: usual } = member.xml ?? {}
    const isParameter = this.source.parameters.some(({ name }) => name === member.name)
    const label = isParameter ? `parameter ${member.name}` : 'the result'
    const where = this.#isBare ? 'the bare style' : `'${style}' style`
    if (attribute || repeated) this.#fail(`${label} is a part in ${where}, so it is neither an attribute nor repeated`)
    if (!this.#isBare && !namespace && (fixed ?? usual) !== undefined)
      this.#fail(`${label} is a part in ${where}, so it has neither fixed nor default`)
    const mayBeNull = this.#isBare || keyOf(member.type) === 'xsd:anyType'
    if (style !== 'rpc-encoded' && (member.optional || (member.nullable && !mayBeNull))) {
      const problem = `is ${member.optional ? 'optional' : 'nullable'}, but in ${where} a part is always present`
      throw new ContractError(
        `${label} of ${this.source.name} ${problem}; put it in an object, or use another style`,
        this.source,
      )
    }
    return this.types.whole(this.#isBare ? { ...member, xml: { namespace: this.#namespace, ...member.xml } } : member)
  }

  #header(header: MemberMetadata): MemberMetadata {
    const { namedAfterType, hasJavaParts, messageNamespace } = this.conventions
    const isNamedAfterType = namedAfterType === 'header' && !this.types.isAnonymous(header.type)
    const type = isNamedAfterType ? this.types.contentOf(header) : undefined
    const { name = type?.name ?? header.name, namespace = type?.namespace ?? messageNamespace } = header.xml ?? {}
    const part = header.xml?.part ?? (hasJavaParts || header.xml?.encoded ? name : header.name)
    return this.types.whole({ ...header, xml: { ...header.xml, name, namespace, part } })
  }

  #fault(fault: Fault): WireFault {
    const { conventions, types } = this
    const isNamedAfterType = conventions.namedAfterType === 'fault' && !types.isAnonymous(fault.detail)
    const type = types.contentOf(required(fault.detail))
    const home = conventions.namedAfterType === 'fault' ? conventions.typeNamespace : conventions.messageNamespace
    const { name = isNamedAfterType ? type.name : fault.name, namespace = isNamedAfterType ? type.namespace : home } =
      fault.xml ?? {}
    const pattern = conventions.faultAction && filled(conventions.faultAction, { fault: name })
    return {
      ...fault,
      detail: types.whole(required(fault.detail)).type,
      element: { namespace, local: name },
      action: pattern && forOperation(pattern, this.name, conventions),
    }
  }
}
