import { append, ContractError, lazy, suggestion, ValidationError } from '../base/index.js'
import { type Codec, type CodecOptions, codecOf, codecOptionsFor } from '../codec/index.js'
import {
  ADDRESSING_NAMESPACES,
  type ChosenPort,
  type ContractModel,
  headerNamesOf,
  type Operation,
  type WirePolicy,
  wirePolicies,
} from '../contract/index.js'
import { isUrl } from '../load/index.js'
import { type CallOptions, type ClientOptions, rewrittenUrl } from '../options/index.js'
import {
  type Actions,
  actionsIn,
  DIALECTS,
  type Dialect,
  methodNotFound,
  type SoapOperation,
  soapOperationOf,
} from '../soap/index.js'

/** One port of a contract: what a client and all its copies share. */
export class BoundPort {
  private lastGoodEndpoint = 'http://localhost/'
  readonly chosen: ChosenPort
  readonly codec: Codec
  readonly dialect: Dialect
  /** The contract's own address, if it has a usable one. */
  readonly address?: string
  /** Overloads share a name. */
  readonly operations = new Map<string, SoapOperation[]>()
  readonly policyOf: (operation: Operation) => WirePolicy
  readonly actionsOf: (operation: Operation) => Actions

  constructor(
    readonly contract: ContractModel,
    private readonly options: ClientOptions,
    /** This port as other options shape it, by codec. */
    private readonly variants = new Map<Codec, BoundPort[]>(),
  ) {
    this.chosen = contract.choose(options)
    this.policyOf = wirePolicies(contract, this.chosen)
    this.actionsOf = actionsIn(contract, this.chosen.binding)
    this.codec = codecOf(contract.schemas, codecOptionsFor('client', options))
    this.dialect = DIALECTS[options.soapVersion ?? this.chosen.binding.version]
    append(variants, this.codec, this)
    const stated = this.chosen.port?.address
    const address =
      stated?.startsWith('/') && isUrl(contract.location) ? new URL(stated, contract.location).href : stated
    const rewritten = address && rewrittenUrl(address, options)
    // A rule that leads to local copies of a vendor's schemas often fits its service's address too.
    this.address = rewritten?.startsWith('file:') ? address : rewritten
    for (const operation of this.chosen.binding.operations)
      append(this.operations, operation.name, soapOperationOf(this.codec, operation))
  }

  /** The same port for a copy of the client, whose options may change its values, its tags or its SOAP version. */
  variantFor({ values, wire, soapVersion }: CallOptions, codecOptions: CodecOptions): BoundPort {
    const { contract, variants } = this
    const version = soapVersion ?? this.chosen.binding.version
    const known = variants
      .get(codecOf(contract.schemas, codecOptions))
      ?.find(({ dialect }) => dialect.version === version)
    return known ?? new BoundPort(contract, { ...this.options, values, wire, soapVersion }, variants)
  }

  /** The port's own endpoint reference, whose parameters go with each call. */
  readonly endpointReference = lazy(() =>
    this.chosen.port?.node.children.find(
      ({ local, namespace }) =>
        local === 'EndpointReference' && Object.values(ADDRESSING_NAMESPACES).includes(namespace),
    ),
  )

  /** With the overloads of a name side by side. */
  get allOperations(): SoapOperation[] {
    return [...this.operations.values()].flat()
  }

  overloadsOf(name: string): SoapOperation[] {
    const overloads = this.operations.get(name)
    if (overloads) return overloads
    // npm soap adds this ending to each name.
    const meant = String(name).replace(/Async$/, '')
    throw new ValidationError(methodNotFound(name) + suggestion(meant, this.operations.keys()))
  }

  checkEndpoint(endpoint: string): string {
    if (endpoint === this.lastGoodEndpoint) return endpoint
    if (isUrl(endpoint) && URL.canParse(endpoint)) {
      this.lastGoodEndpoint = String(endpoint)
      return this.lastGoodEndpoint
    }
    if (endpoint !== (this.address ?? '')) throw new TypeError('endpoint must be an http or https URL')
    const problem = endpoint ? `the address "${endpoint}" is not an HTTP URL` : 'the contract gives no address'
    throw new ContractError(
      `${problem}; pass the option endpoint`,
      this.chosen.port?.node.place ?? { file: this.contract.location },
    )
  }

  /** The names of the headers of all requests. */
  readonly headerNames = lazy(() => headerNamesOf(this.chosen.binding, 'input'))
}
