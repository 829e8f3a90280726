import { type Identity, suggestion, withDefaults } from '../../base/index.js'
import { AUTH_OPTIONS, type AuthOptions, type User } from '../../options/index.js'
import { type HostedRequest, HttpError } from '../messages.js'
import type { PublishedService } from '../published-service.js'
import { credentialsOf } from './credentials.js'
import { Users } from './users.js'

/** The keys of `auth.roles` that speak of a service, or of one of its operations. */
const ruleKeys = (service: PublishedService, operation?: string): string[] =>
  service.names.map((name) => (operation === undefined ? name : `${name}.${operation}`))

/** The ways in which a caller can prove who it is, by their names in OpenAPI. */
export function schemesOf({ users = [], verify }: AuthOptions): string[] {
  const isUsed = (key: keyof User): boolean => users.some((user) => user[key])
  return [
    verify || isUsed('passwordHash') ? 'basic' : [],
    verify || isUsed('tokenHash') ? 'bearer' : [],
    isUsed('certificate') ? 'mutualTLS' : [],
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

/** Who may call what. `authenticate` and `authorize` throw an `HttpError`. */
export class Access {
  private readonly users: Users
  private readonly challenges: string[]
  private readonly rules: Map<string, string[]>

  constructor(options: AuthOptions, services: readonly PublishedService[]) {
    if (!options.verify && !options.users) throw new TypeError('auth needs a list of users or a verify function')
    this.users = new Users(options)
    this.challenges = challengesOf(options)
    this.rules = new Map(Object.entries(options.roles ?? {}))
    const known = services.flatMap((service) =>
      [undefined, ...service.operationNames].flatMap((operation) => ruleKeys(service, operation)),
    )
    for (const key of this.rules.keys()) {
      if (!known.includes(key))
        throw new TypeError(`auth.roles names ${key}, which is no service or operation${suggestion(key, known)}`)
    }
  }

  async authenticate(request: HostedRequest): Promise<Identity> {
    const credentials = credentialsOf(request)
    const identity = credentials && (await this.users.identify(credentials, request))
    if (identity) return identity
    throw new HttpError(401, 'The credentials are missing or wrong', { 'www-authenticate': this.challenges })
  }

  /** Applies the service's rule, or with `operation` that operation's rule. */
  authorize(identity: Identity | undefined, service: PublishedService, operation?: string): void {
    const key = this.brokenRule(identity, service, operation)
    if (key) throw new HttpError(403, `The caller has no role that may use ${key}`)
  }

  permits(identity: Identity, service: PublishedService): boolean {
    return this.brokenRule(identity, service) === undefined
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
