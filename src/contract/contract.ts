import { ContractError, type Limits, lazy, type OptionsOf, suggestion, TEXT } from '../base/index.js'
import { CASTILE_NS, SchemaSet, type UnresolvedReference } from '../schema/index.js'
import { parseExpandedName, type XmlElement } from '../xml/index.js'
import { type ContractDocument, isDefinitions, type Loader, loadDocuments, schemaSourcesOf } from './documents.js'
import type { Binding, Port, Service } from './model.js'
import { parseBinding, soapChild } from './parse/binding.js'
import { Definitions } from './parse/definitions.js'
import { MessageParser } from './parse/message.js'
import { WELL_KNOWN } from './well-known.js'

/** The newest `castile:format` of our own WSDLs that this release reads. */
const FORMAT = 1

const NAME = TEXT.with({ wanted: 'a name in the contract' })

export const PORT_OPTIONS = {
  /** The service of the contract to use. By default, the first. */
  service: NAME,
  /** By default, the first SOAP port. */
  port: NAME,
  /** For a contract without a service, or in place of `port`. */
  binding: NAME,
}

export interface PortChoice extends OptionsOf<typeof PORT_OPTIONS> {}

/** A binding to use, with its service and port where the contract has them. */
export interface ChosenPort {
  readonly service?: Service
  readonly port?: Port
  readonly binding: Binding
}

/** A WSDL or an XML Schema with all that it imports. It never changes, so clients and servers can share one. */
export class ContractModel {
  readonly schemas: SchemaSet
  readonly definitions: Definitions
  readonly bindings: readonly Binding[]
  readonly services: readonly Service[]

  /** The entry comes first. */
  constructor(readonly documents: readonly ContractDocument[]) {
    const { root } = documents[0]
    if (Number(root.attribute('format', CASTILE_NS)) > FORMAT) {
      throw new ContractError('this WSDL was built by a newer release of Castile; upgrade to read it', root.place)
    }
    this.schemas = new SchemaSet(schemaSourcesOf(documents), WELL_KNOWN)
    this.definitions = new Definitions(documents)
    const messages = new MessageParser(this.definitions, this.schemas)
    this.bindings = this.definitions
      .all('binding')
      .flatMap((one) => parseBinding(one, this.definitions, messages) ?? [])
    const bindingsByNode = new Map(this.bindings.map((binding) => [binding.node, binding]))
    this.services = this.definitions.all('service').map(({ node, local }) => ({
      name: local,
      node,
      ports: node.childrenNamed('port').flatMap((port) => this.portAt(port, bindingsByNode) ?? []),
    }))
  }

  get location(): string {
    return this.documents[0].location
  }

  /** Otherwise it starts from an XML Schema, and describes documents but no service. */
  get isWsdl(): boolean {
    return isDefinitions(this.documents[0].root)
  }

  /** Every reference, in the schemas and the messages, to something that is defined nowhere. */
  readonly unresolved = lazy((): UnresolvedReference[] => {
    const found = this.schemas.unresolvedReferences()
    for (const { node: message, namespace } of this.definitions.all('message')) {
      for (const node of message.childrenNamed('part')) {
        const space = node.attribute('element') ? 'element' : 'type'
        const reference = node.attribute(space)
        const unresolved = reference && this.schemas.unresolvedAt(space, node, reference, namespace)
        if (unresolved) found.push(unresolved)
      }
    }
    return found
  })

  /** By default the first SOAP port, or the first SOAP binding if there is no service. */
  choose({ service, port, binding }: PortChoice = {}): ChosenPort {
    const narrow = (
      all: ChosenPort[],
      kind: string,
      wanted: string | undefined,
      nameOf: (one: ChosenPort) => string | undefined,
    ) => {
      const left = all.filter((one) => wanted === undefined || nameOf(one) === wanted)
      if (left.length > 0 || wanted === undefined) return left
      const names = [...new Set(all.flatMap((one) => nameOf(one) ?? []))]
      const hint = suggestion(wanted, names) || `; it has ${names.join(', ') || 'none'}`
      throw new ContractError(`the contract has no SOAP ${kind} named ${wanted}${hint}`, { file: this.location })
    }
    let choices: ChosenPort[] = [
      ...this.services.flatMap((one) => one.ports.map((each) => ({ service: one, port: each, binding: each.binding }))),
      ...this.bindings.map((one) => ({ binding: one })),
    ]
    choices = narrow(choices, 'service', service, (one) => one.service?.name)
    choices = narrow(choices, 'port', port, (one) => one.port?.name)
    choices = narrow(choices, 'binding', binding, (one) => one.binding.name.local)
    if (choices.length === 0) throw new ContractError('the contract has no SOAP binding', { file: this.location })
    return choices[0]
  }

  private portAt(node: XmlElement, bindings: ReadonlyMap<XmlElement, Binding>): Port | undefined {
    const named = this.definitions.find('binding', node, 'binding')
    const binding = named && bindings.get(named.node)
    const addressNode = soapChild(node, 'address')
    const address = addressNode?.attribute('location')?.trim()
    return binding && { name: node.attribute('name')?.trim() ?? '', node, addressNode, address, binding }
  }
}

/** A document to start from. The locations of one that `isText` mean something only to its own loader. */
interface Start {
  readonly entry: string
  readonly loader: Loader
  readonly isText: boolean
}

/** One model of all that is reached from these documents, or is in these models. */
export async function readContract(starts: readonly (Start | ContractModel)[], limits: Limits): Promise<ContractModel> {
  const loads = new Map<string, Promise<ContractDocument>>()
  const documents: (readonly ContractDocument[])[] = []
  for (const start of starts) {
    if (start instanceof ContractModel) documents.push(start.documents)
    else documents.push(await loadDocuments(start.entry, start.loader, limits, start.isText ? undefined : loads))
  }
  const contract = new ContractModel([...new Set(documents.flat())])
  const failed = contract.documents.flatMap(({ links }) => links).filter(({ failure }) => failure)
  const lacking = lazy(() => {
    const undefinedNames = contract.unresolved().filter(({ isGuessed }) => !isGuessed)
    return new Set(undefinedNames.map(({ name }) => parseExpandedName(name).namespace))
  })
  // Contracts keep dead links to schemas that they also hold inline, or never use. Any other failure would
  // silently turn types into anyType.
  const isNeeded = (node: XmlElement): boolean => {
    if (node.local === 'redefine' || node.attribute('schemaLocation') === undefined) return true
    const namespace = node.attribute('namespace')
    return namespace ? lacking().has(namespace) : lacking().size > 0
  }
  const fatal = failed.find(({ node }) => isNeeded(node))
  if (fatal) throw fatal.failure
  return contract
}
