// WS-Policy: finds the policies that are attached to a port, an operation or a message, follows their references, and
// chooses one alternative of each `ExactlyOne`. What a single assertion demands is in assertions.ts.
import { append, lazy, memoize } from '../../base/index.js'
import { DEEPEST_DEFINITION, throwContractError, tooDeep, wordsOf } from '../../schema/index.js'
import { isTrueText, type XmlElement } from '../../xml/index.js'
import type { ChosenPort, ContractModel } from '../contract.js'
import { isDefinitions } from '../documents.js'
import type { Operation } from '../model.js'
import { demandsOfAssertion, isOpaque } from './assertions.js'
import { type AddressingVersion, type Assertion, type Demand, inForce } from './demand.js'

export const POLICY_NS = 'http://www.w3.org/ns/ws-policy'
const POLICY_NAMESPACES = [
  POLICY_NS,
  'http://schemas.xmlsoap.org/ws/2004/09/policy',
  'http://www.w3.org/2006/07/ws-policy',
]

/** Each policy that refers to another takes over all its demands. */
const MOST_DEMANDS = 1_000_000

const isOperator = (node: XmlElement): boolean => POLICY_NAMESPACES.includes(node.namespace)
const policyAttribute = (node: XmlElement, name: string): string | undefined =>
  node.attributes.find(({ local, namespace }) => local === name && POLICY_NAMESPACES.includes(namespace))?.value
const asOptional = (demand: Demand): Demand => ({ ...demand, isOptional: true })

const isFirm = ({ isOptional, onlyWith }: Demand): boolean => !isOptional && !onlyWith

/** One for each text; a firm demand outweighs one that is optional or has a condition. */
function distinct(demands: readonly Demand[]): Demand[] {
  const byText = new Map<string, Demand>()
  for (const demand of demands) {
    const known = byText.get(demand.text)
    if (!known || known.isOptional || isFirm(demand)) byText.set(demand.text, demand)
  }
  return [...byText.values()]
}

const demandsOf = (assertions: readonly Assertion[]): Demand[] => distinct(assertions.flatMap(({ demands }) => demands))

const optional = (assertion: Assertion): Assertion => ({
  ...assertion,
  isOptional: true,
  demands: assertion.demands.map(asOptional),
})

/** The policies that can be referred to, by `#id` and by name. */
const namedPolicies = memoize((contract: ContractModel): Map<string, XmlElement[]> => {
  const within = (node: XmlElement): [string, XmlElement][] => {
    if (!isOperator(node) || node.local !== 'Policy') return node.local === 'types' ? [] : node.children.flatMap(within)
    return node.attributes
      .filter(({ local }) => /^(Id|id|Name)$/.test(local))
      .map(({ local, value }) => [local === 'Name' ? value.trim() : `#${value.trim()}`, node])
  }
  const policies = new Map<string, XmlElement[]>()
  for (const { root } of contract.documents) {
    if (isDefinitions(root)) for (const [name, node] of within(root)) append(policies, name, node)
  }
  return policies
})

/** Without these words a contract has no policy, and its operations need not be read to learn that. */
const mentionsPolicy = memoize((contract: ContractModel): boolean =>
  contract.documents.some(({ root }) => isDefinitions(root) && /policy|UsingAddressing/i.test(root.document.source)),
)

/** Reads the policies of one port. Of several alternatives it takes the first that asks least of the caller. */
export class PolicyReader {
  private readonly read = new Map<XmlElement, Assertion[]>()
  private depth = 0
  private gathered = 0

  constructor(
    private readonly contract: ContractModel,
    private readonly chosen: ChosenPort,
    private readonly isMet: (demand: Demand) => boolean = () => true,
    /** An alternative with WS-Security comes before one without. */
    private readonly prefersSecurity = false,
  ) {}

  ofPort(): Demand[] {
    return demandsOf(this.attachedTo(this.placesOfPort))
  }

  /** What an operation and its request add to the port's demands. */
  ofOperation(operation: Operation): Demand[] {
    if (!mentionsPolicy(this.contract)) return []
    const [bound, abstract, message] = this.placesOf(operation, 'input')
    return demandsOf(this.attachedTo([operation.node, bound, operation.abstractNode, abstract, message]))
  }

  /** What an operation's reply has attached. */
  ofReply(operation: Operation): Demand[] {
    return demandsOf(this.attachedTo(this.placesOf(operation, 'output')))
  }

  /** All that holds for one message. */
  assertionsOf(operation: Operation, direction: 'input' | 'output'): Assertion[] {
    const { node, abstractNode } = operation
    return this.attachedTo([...this.placesOfPort, node, abstractNode, ...this.placesOf(operation, direction)])
  }

  private get placesOfPort(): (XmlElement | undefined)[] {
    const { service, port, binding } = this.chosen
    return [service?.node, port?.node, binding.node, binding.portTypeNode]
  }

  /** A message stands in the binding, in the port type, and by itself. */
  private placesOf({ node, abstractNode }: Operation, direction: 'input' | 'output'): (XmlElement | undefined)[] {
    const abstract = abstractNode?.child(direction)
    const message = abstract && this.contract.definitions.find('message', abstract, 'message')
    return [node.child(direction), abstract, message?.node]
  }

  private attachedTo(subjects: (XmlElement | undefined)[]): Assertion[] {
    const terms: Assertion[][] = []
    for (const subject of subjects) {
      if (!subject) continue
      for (const uri of wordsOf(policyAttribute(subject, 'PolicyURIs'))) terms.push(this.referred(uri, subject))
      for (const child of subject.children) {
        if (isOperator(child)) terms.push(this.assertionsIn(child))
        else if (child.local === 'UsingAddressing') {
          const isRequired = isTrueText(child.attribute('required', subject.namespace))
          terms.push(this.assertionsIn(child).map((one) => (isRequired ? one : optional(one))))
        }
      }
    }
    return [...new Set([...new Set(terms)].flat())]
  }

  private referred(uri: string, from: XmlElement): Assertion[] {
    const fragment = uri.slice(Math.max(uri.indexOf('#'), 0))
    const found = [uri, fragment, `#${uri}`].flatMap((name) => namedPolicies(this.contract).get(name) ?? [])
    const policy = found.find(({ document }) => document === from.document) ?? found[0]
    if (policy) return this.assertionsIn(policy)
    const own = [{ text: `whatever the policy ${uri} says, which the contract does not hold` }]
    return [{ node: from, isOptional: false, own, nested: [], demands: own, isMissing: true }]
  }

  private assertionsIn(node: XmlElement): Assertion[] {
    const known = this.read.get(node)
    if (known) return known
    if (this.depth > DEEPEST_DEFINITION) throwContractError(node, tooDeep('the policy that uses this'))
    // A policy that refers to itself adds nothing the second time.
    this.read.set(node, [])
    this.depth++
    try {
      const assertions = isOperator(node) ? this.ofOperator(node) : [this.ofAssertion(node)]
      this.read.set(node, assertions)
      return assertions
    } catch (error) {
      this.read.delete(node)
      throw error
    } finally {
      this.depth--
    }
  }

  /** The assertions of each of these children of `parent`. Those that refer to one policy count once. */
  private termsOf(parent: XmlElement, children: XmlElement[]): Assertion[][] {
    const terms = [...new Set(children.map((child) => this.assertionsIn(child)))]
    for (const term of terms) for (const { demands } of term) this.gathered += Math.max(demands.length, 1)
    if (this.gathered > MOST_DEMANDS)
      throwContractError(
        parent,
        `the policies refer to each other so often that they make more than ${MOST_DEMANDS} demands`,
      )
    return terms
  }

  private ofOperator(node: XmlElement): Assertion[] {
    if (node.local === 'PolicyReference') return this.referred(node.attribute('URI')?.trim() ?? '', node)
    const terms = this.termsOf(node, node.children)
    if (node.local !== 'ExactlyOne' || terms.length === 0) return [...new Set(terms.flat())]
    const costs = terms.map((term) => this.costOf(demandsOf(term)))
    const best = terms[costs.indexOf(costs.reduce((least, cost) => Math.min(least, cost)))]
    // An alternative without an assertion is the long way to write `wsp:Optional`.
    const addresses = ({ demands }: Assertion): boolean => demands.some(({ addressing }) => addressing)
    return terms.every((term) => term.some(addresses))
      ? best
      : best.map((one) => (addresses(one) ? optional(one) : one))
  }

  private ofAssertion(node: XmlElement): Assertion {
    const own = demandsOfAssertion(node)
    const isUnderstood = own.every(({ need, onlyWith }) => (need ? need !== 'nothing' : onlyWith))
    const nested = isUnderstood ? this.termsOf(node, node.children.filter(isOperator)).flat() : []
    const demands = distinct([...own, ...(isOpaque(node) ? [] : demandsOf(nested))])
    const assertion = { node, isOptional: false, own, nested, demands }
    const isOptional = isTrueText(policyAttribute(node, 'Optional')) || isTrueText(policyAttribute(node, 'Ignorable'))
    return isOptional ? optional(assertion) : assertion
  }

  /** The fractions only decide between alternatives that lack equally much. */
  private costOf(demands: Demand[]): number {
    const firm = inForce(demands).filter(({ isOptional }) => !isOptional)
    if (firm.some(({ need }) => !need)) return Number.MAX_VALUE
    const isUnwanted = this.prefersSecurity && !demands.some(({ isWsSecurity }) => isWsSecurity)
    const mayBeUnsupported = demands.some(({ need }) => !need)
    return firm.filter((demand) => !this.isMet(demand)).length + Number(isUnwanted) / 2 + Number(mayBeUnsupported) / 4
  }
}

/** The part of a policy that Castile follows by itself. */
export interface WirePolicy {
  readonly addressing?: AddressingVersion
  readonly requiresAddressing: boolean
  readonly mtom: boolean
}

/** Gives each operation's policy, which is read on first use. */
export function wirePolicies(contract: ContractModel, chosen: ChosenPort): (operation: Operation) => WirePolicy {
  const reader = new PolicyReader(contract, chosen)
  const ofPort = lazy(() => reader.ofPort().filter(({ need }) => need === 'addressing' || need === 'mtom'))
  return memoize((operation: Operation) => {
    const demands = [...ofPort(), ...reader.ofOperation(operation)]
    const addressing = demands.filter((demand) => demand.addressing)
    const required = addressing.find(({ isOptional }) => !isOptional)
    return {
      addressing: (required ?? addressing[0])?.addressing,
      requiresAddressing: required !== undefined,
      mtom: [...demands, ...reader.ofReply(operation)].some(({ need }) => need === 'mtom'),
    }
  })
}
