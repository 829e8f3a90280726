import { lazy, readOption, URL_PATH } from '../base/index.js'
import { BoundPort } from '../client/index.js'
import { type Codec, type CodecOptions, codecOf, codecOptionsFor } from '../codec/index.js'
import {
  basePathOf,
  type ChosenPort,
  type ContractDocument,
  type ContractModel,
  headerNamesOf,
  type Port,
  type PortChoice,
  rewriteDocument,
  type SoapVersion,
  servingEdits,
} from '../contract/index.js'
import type { AppOptions } from '../options/index.js'
import { CASTILE_NS } from '../schema/index.js'
import { publicRoot } from './hosts/forwarding.js'
import { type Implementation, implementationOf, type LoadedDefinition } from './implementation.js'
import { addressOf, type HostedRequest, normalPath } from './messages.js'
import { OperationRouter } from './routing.js'

function choiceOf({ services }: ContractModel, { port, binding, preferredPort }: LoadedDefinition): PortChoice {
  const hasPreferred = services.some(({ ports }) => ports.some(({ name }) => name === preferredPort))
  return { port: hasPreferred ? preferredPort : port, binding }
}

/** A contract, joined to the code that answers it, at one path. */
export class PublishedService {
  readonly name: string
  /** What options may call it: `name`, and its name in the WSDL. */
  readonly names: readonly string[]
  /** The name in the WSDL, by which a client knows it too. */
  readonly chosenName: string
  readonly operationNames: ReadonlySet<string>
  readonly path: string
  /** The option `publicUrl`, and its address under that. */
  private readonly publicRoot?: string
  readonly publicAddress?: string
  readonly basePath: string
  readonly speaksSoap: boolean
  readonly chosen: ChosenPort
  /** The chosen port, and the service's first port for the same operations in the other SOAP version. */
  readonly ports: readonly Port[]
  readonly codec: Codec
  readonly codecOptions: CodecOptions
  readonly routers = new Map<SoapVersion, OperationRouter>()
  readonly implementation: Implementation

  constructor(
    readonly contract: ContractModel,
    definition: LoadedDefinition,
    options: AppOptions,
    choice: PortChoice = choiceOf(contract, definition),
  ) {
    this.chosen = contract.choose(choice)
    const { service, port, binding } = this.chosen
    this.chosenName = service?.name ?? binding.name.local
    this.name = this.chosenName.replace(/(?<=.)Service$/, '')
    this.path = definition.path ?? service?.node.attribute('path', CASTILE_NS) ?? `/${this.name}`
    readOption(URL_PATH, this.path, [`The path ${JSON.stringify(this.path)}`])
    this.names = [...new Set([this.name, service?.name ?? this.name])]
    this.operationNames = new Set(binding.operations.map(({ name }) => name))
    this.publicRoot = options.publicUrl === undefined ? undefined : publicRoot(options.publicUrl)
    this.publicAddress = this.publicRoot && this.publicRoot + this.path
    const twin = service?.ports.find(
      (other) => other.binding.version !== binding.version && other.binding.portTypeNode === binding.portTypeNode,
    )
    this.ports = [port ?? [], twin ?? []].flat()
    const values = definition.handlers ? options.values : { zone: options.values?.zone }
    this.codecOptions = codecOptionsFor('server', { ...options, values }, options.unknown === 'keep')
    this.codec = codecOf(contract.schemas, this.codecOptions)
    for (const one of [this.chosen, twin ? { service, port: twin, binding: twin.binding } : []].flat())
      this.routers.set(one.binding.version, new OperationRouter(contract, one, this.codec))
    const { operations } = this.routers.get(binding.version) as OperationRouter
    const served = { binding, operations, allowsMissing: this.codecOptions.allowsMissing }
    this.implementation = implementationOf(definition, this.operationNames, contract.location, served)
    this.basePath = definition.basePath ?? basePathOf(binding)
    this.speaksSoap = definition.speaksSoap ?? true
  }

  /** The names of the headers of all replies. */
  readonly replyHeaderNames = lazy(() => headerNamesOf(this.chosen.binding, 'output'))

  /** The service as a client sees it. */
  readonly boundPort = lazy(() => {
    const { service, port, binding } = this.chosen
    return new BoundPort(this.contract, { service: service?.name, port: port?.name, binding: binding.name.local })
  })

  addressFor(request: HostedRequest): string {
    if (!this.publicRoot) return addressOf(request)
    return this.publicRoot + (normalPath(request.path) === normalPath(this.path) ? this.path : request.path)
  }

  /** The contract's entry document, or with `index` one of its imports, for a service at `address`. */
  document(address: string | undefined, index = 0): string | undefined {
    const { documents } = this.contract
    const base = address ?? ''
    const locate = (target: ContractDocument): string =>
      target === documents[0] ? `${base}?wsdl` : `${base}?wsdl=${documents.indexOf(target)}`
    // A contract that was built from a class names no vendor.
    const isOwn = documents[0].root.attribute('format', CASTILE_NS) !== undefined
    const edits = servingEdits(
      this.contract,
      this.ports,
      address ?? (isOwn ? undefined : `http://localhost${this.path}`),
    )
    return documents[index] && rewriteDocument(documents[index], locate, edits)
  }
}
