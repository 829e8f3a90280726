// Which WS-Security a request must have may depend on its operation, and the operation stands in a Body that cannot be
// trusted, or even read, before that security has passed. So the operation is guessed first, and confirmed afterwards.
import { SoapFault } from '../base/index.js'
import type { AppOptions } from '../options/index.js'
import {
  type Envelope,
  type MessageSecurity,
  openingStepOf,
  type SecuredExchange,
  type SoapOperation,
} from '../soap/index.js'
import { expandedName } from '../xml/index.js'
import type { Access } from './auth/access.js'
import type { HostedRequest } from './messages.js'
import type { PublishedService } from './published-service.js'
import type { OperationRouter } from './routing.js'

/** A request that names no operation may be about a context, or have its Body encrypted. */
const LIKELY_FEATURES = ['secureConversation', 'decrypt', 'verify']

export class CallSecurity implements SecuredExchange {
  answer?: SecuredExchange['answer']
  /** What has opened the request; absent for an open operation that was called without. */
  private used?: MessageSecurity

  constructor(
    private readonly security: NonNullable<AppOptions['security']>,
    private readonly service: PublishedService,
    private readonly request: HostedRequest,
    readonly hasLogin: boolean,
    private readonly access?: Access,
  ) {
    this.used = security.follower ? undefined : security
  }

  get isSecure(): boolean {
    return this.request.isSecure
  }

  get hasCertificate(): boolean {
    return this.request.verifiedCertificate?.() !== undefined
  }

  get endpoint(): string {
    return this.service.addressFor(this.request)
  }

  get scope(): string {
    return `${expandedName(this.service.chosen.binding.name)} ${this.service.path}`
  }

  get dependsOnOperation(): boolean {
    return this.security.follower !== undefined || (this.access?.hasOpenOperations(this.service) ?? false)
  }

  /** `guess` is the operation that the request claims to be for. */
  forRequest({ headers, dialect }: Envelope, guess: SoapOperation | undefined): MessageSecurity | undefined {
    const router = this.service.routers.get(dialect.version)
    const hasHeader = headers.some(({ local, isOurs }) => local === 'Security' && isOurs)
    if (!router || (guess && !hasHeader && this.isOpen(guess))) this.used = undefined
    else if (guess) this.used = this.securityOf(router, guess)
    else {
      const all = router.operations.map((operation) => this.securityOf(router, operation))
      this.used =
        LIKELY_FEATURES.flatMap((name) => all.find(({ features }) => features.includes(name)) ?? [])[0] ?? all[0]
    }
    return this.used
  }

  /** Refuses a request that has passed the security of another operation than its own. */
  confirm(router: OperationRouter, operation: SoapOperation): void {
    const { used } = this
    const own = this.securityOf(router, operation)
    if (used ? used === own || openingStepOf(used) === openingStepOf(own) : this.isOpen(operation))
      this.used = used && own
    else
      throw new SoapFault(
        `The operation ${operation.name} has a security policy of its own, so the request's action must name it`,
        {
          code: 'Client',
        },
      )
  }

  get forReply(): MessageSecurity | undefined {
    return this.used
  }

  private isOpen({ name }: SoapOperation): boolean {
    return this.access?.isOpen(this.service, name) ?? false
  }

  private securityOf({ chosen }: OperationRouter, { definition }: SoapOperation): MessageSecurity {
    return this.security.follower?.securitiesOf(this.service.contract, chosen, 'server')(definition) ?? this.security
  }
}
