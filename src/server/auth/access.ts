import { type Identity, suggestion, withDefaults } from '../../base/index.js'
import { type AppOptions, AUTH_OPTIONS, type AuthOptions, type User } from '../../options/index.js'
import type { Proof } from '../../soap/index.js'
import { type HostedRequest, HttpError } from '../messages.js'
import type { PublishedService } from '../published-service.js'
import { certificateCredentials, credentialsOf } from './credentials.js'
import { Users } from './users.js'

/** The keys of `auth.roles` and `auth.open` that speak of a service, or of one of its operations. */
const ruleKeys = (service: PublishedService, operation?: string): string[] =>
  service.names.map((name) => (operation === undefined ? name : `${name}.${operation}`))

/** The ways in which a caller can prove who it is, by their names in OpenAPI. */
export function schemesOf({ users = [], verify, apiKey }: AuthOptions): string[] {
  const isUsed = (key: keyof User): boolean => users.some((user) => user[key])
  return [
    verify || isUsed('passwordHash') ? 'basic' : [],
    verify || isUsed('tokenHash') ? 'bearer' : [],
    isUsed('certificate') ? 'mutualTLS' : [],
    apiKey ? 'apiKey' : [],
  ].flat()
}

function challengesOf(options: AuthOptions): string[] {
  const { realm } = withDefaults(AUTH_OPTIONS, options)
  if (/[^ -~]|["\\]/.test(realm))
    throw new TypeError('auth.realm must be printable ASCII, without quotes or backslashes')
  const schemes = schemesOf(options)
  const takesTokens = schemes.includes('bearer')
  return [
    // A 401 needs a challenge, and certificates have none of their own.
    schemes.includes('basic') || !takesTokens ? `Basic realm="${realm}", charset="UTF-8"` : [],
    takesTokens ? `Bearer realm="${realm}"` : [],
  ].flat()
}

/** Who WS-Security says is calling, where no option gives that caller roles. */
export function identityOfProof({ identity, username, assertion, signer }: Proof): Identity | undefined {
  const name = username ?? assertion?.subject ?? (signer && certificateCredentials(signer).subject)
  return identity ?? (name === undefined ? undefined : { name, roles: [] })
}

/** Who may call what. `authenticate` and `authorize` throw an `HttpError`. */
export class Access {
  /** Whether any caller proves itself by HTTP. If none does, WS-Security alone decides. */
  readonly hasLogins: boolean
  private readonly users: Users
  private readonly challenges: string[]
  private readonly rules: Map<string, string[]>
  private readonly open: ReadonlySet<string>
  private readonly withOpenOperations: ReadonlySet<PublishedService>

  constructor(
    private readonly options: AuthOptions,
    services: readonly PublishedService[],
    security: AppOptions['security'],
  ) {
    this.hasLogins = Boolean(options.verify || options.users)
    if (!this.hasLogins && (!security || options.apiKey))
      throw new TypeError('auth needs a list of users or a verify function')
    if (options.wsSecurity && !security) throw new TypeError('auth.wsSecurity needs the option security')
    this.users = new Users(options)
    this.challenges = challengesOf(options)
    this.rules = new Map(Object.entries(options.roles ?? {}))
    this.open = new Set(options.open)
    const operationsOf = (service: PublishedService): string[] =>
      [...service.operationNames].flatMap((operation) => ruleKeys(service, operation))
    const operations = services.flatMap(operationsOf)
    const known = [...services.flatMap((service) => ruleKeys(service)), ...operations]
    for (const key of this.rules.keys()) {
      if (!known.includes(key))
        throw new TypeError(`auth.roles names ${key}, which is no service or operation${suggestion(key, known)}`)
    }
    for (const key of this.open) {
      if (!operations.includes(key))
        throw new TypeError(`auth.open names ${key}, which is no Service.operation${suggestion(key, operations)}`)
    }
    for (const service of services)
      for (const name of service.operationNames)
        if (this.isOpen(service, name) && ruleKeys(service, name).some((key) => this.rules.has(key)))
          throw new TypeError(`${service.name}.${name} stands in both auth.open and auth.roles`)
    this.withOpenOperations = new Set(
      services.filter((service) => operationsOf(service).some((key) => this.open.has(key))),
    )
  }

  hasOpenOperations(service: PublishedService): boolean {
    return this.withOpenOperations.has(service)
  }

  isOpen(service: PublishedService, operation: string): boolean {
    return this.open.size > 0 && ruleKeys(service, operation).some((key) => this.open.has(key))
  }

  /**
   * Gives who the request's credentials belong to. `namesOperation`: the answer calls `authorize` with an operation, so
   * a request without credentials can wait until then, when its operation may be open or its message prove its caller.
   */
  async authenticate(
    request: HostedRequest,
    service?: PublishedService,
    namesOperation = false,
  ): Promise<Identity | undefined> {
    if (!this.hasLogins) return undefined
    const credentials = credentialsOf(request, this.options.apiKey?.header)
    const mayWait = namesOperation && service && (this.options.wsSecurity || this.hasOpenOperations(service))
    if (!credentials && mayWait) return undefined
    const identity = credentials && (await this.users.identify(credentials, request))
    if (!identity) throw this.unknownCaller()
    if (service && !mayWait) this.authorize(identity, service)
    return identity
  }

  /** Who a message has proven, if that may stand for the credentials of HTTP. */
  async identifyByProof(proof: Proof, request: HostedRequest): Promise<Identity | undefined> {
    if (this.hasLogins && !this.options.wsSecurity) return undefined
    const { identity, username, assertion, signer } = proof
    if (identity || assertion) return identityOfProof(proof)
    const listed =
      username !== undefined
        ? this.users.named(username)
        : signer && (await this.users.identify(certificateCredentials(signer), request))
    return listed ?? identityOfProof(proof)
  }

  /** Applies the service's rule, and with `operation` that operation's rule too. */
  authorize(identity: Identity | undefined, service: PublishedService, operation?: string): void {
    if (operation !== undefined && this.isOpen(service, operation)) return
    if (!identity && this.hasLogins) throw this.unknownCaller()
    const key = this.brokenRule(identity, service) ?? (operation && this.brokenRule(identity, service, operation))
    if (key) throw new HttpError(403, `The caller has no role that may use ${key}`)
  }

  permits(identity: Identity, service: PublishedService): boolean {
    return this.brokenRule(identity, service) === undefined
  }

  private unknownCaller(): HttpError {
    return new HttpError(401, 'The credentials are missing or wrong', { 'www-authenticate': this.challenges })
  }

  private brokenRule(
    identity: Identity | undefined,
    service: PublishedService,
    operation?: string,
  ): string | undefined {
    return ruleKeys(service, operation).find(
      (key) => this.rules.get(key)?.some((role) => identity?.roles?.includes(role)) === false,
    )
  }
}
