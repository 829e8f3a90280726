// Checks credentials against the option `auth`. Hashing a password is slow on purpose, so requests with the same
// credentials share one check, a success is remembered, and the checks wait in a fair queue.
import { createHmac, randomBytes } from 'node:crypto'
import { checkedIdentity, type Identity } from '../../base/index.js'
import type { AuthOptions, Credentials, User } from '../../options/index.js'
import { networkOf } from '../load/network.js'
import { type HostedRequest, HttpError, unavailable } from '../messages.js'
import { Dropped, FairQueue, type Ticket } from './fair-queue.js'
import { hashPassword, passwordCheck, quickTokenCheck, type SecretCheck } from './hashes.js'

interface Holder {
  readonly identity: Identity
  readonly check: SecretCheck
}

/** One check of credentials, which all the requests that bring them share. */
interface Check {
  readonly ticket: Ticket<Identity | undefined>
  /** The requests whose callers are still there. */
  waiting: number
  identity?: Identity
}

/** As in nginx. Only the log ever shows it. */
const CALLER_LEFT = 499

/** One spelling for a fingerprint, and one for a subject. */
function certificateKey(text: string): string {
  const hex = text.replaceAll(':', '').toLowerCase()
  return /^[\da-f]{64}$/.test(hex) ? hex : text.replace(/(?<!\\)[,\n] */g, '\n')
}

/** Finds who has given credentials: in the user list, or else by the app's own function. */
export class Users {
  private readonly byName = new Map<string, Holder>()
  private readonly identities = new Map<string, Identity>()
  private readonly tokenHolders: Holder[] = []
  private readonly quickTokens: { identity: Identity; fits: (token: string) => boolean }[] = []
  private readonly queue = new FairQueue()
  private readonly byCertificate = new Map<string, Identity>()
  /** Checks that are waiting, are running or have succeeded, by a keyed digest of the credentials. */
  private readonly checked = new Map<string, Check>()
  private readonly digestKey = randomBytes(32)

  constructor(private readonly options: AuthOptions) {
    const { users = [] } = options
    for (const [index, user] of users.entries()) this.add(user, `auth.users[${index}]`)
  }

  private add(user: User, place: string): void {
    const { name, passwordHash, tokenHash, certificate, roles = [] } = user
    const identity = Object.freeze({ name, roles: Object.freeze([...roles]) })
    if (!this.identities.has(name)) this.identities.set(name, identity)
    if (passwordHash) {
      if (this.byName.has(name)) throw new TypeError(`${place} gives ${name} a second password`)
      this.byName.set(name, { identity, check: passwordCheck(passwordHash, `${place}.passwordHash`) })
    }
    if (tokenHash) {
      const fits = quickTokenCheck(tokenHash)
      if (fits) this.quickTokens.push({ identity, fits })
      else this.tokenHolders.push({ identity, check: passwordCheck(tokenHash, `${place}.tokenHash`) })
    }
    if (certificate) {
      const key = certificateKey(certificate)
      if (!/^[\da-f]{64}$|=/.test(key))
        throw new TypeError(`${place}.certificate must be a SHA-256 fingerprint, or a subject such as CN=billing`)
      if (this.byCertificate.has(key)) throw new TypeError(`${place}.certificate belongs to another user too`)
      this.byCertificate.set(key, identity)
    }
  }

  /** For a user who has been proven elsewhere. */
  named(name: string): Identity | undefined {
    return this.identities.get(name)
  }

  /** Throws an `HttpError` if the credentials have lost their place in the queue. */
  async identify(credentials: Credentials, request: HostedRequest): Promise<Identity | undefined> {
    const identity =
      (await this.listed(credentials, request)) ??
      checkedIdentity(await this.options.verify?.(credentials), 'auth.verify')
    // An unknown name takes as long as a wrong password, so timing does not tell which names exist.
    if (!identity && credentials.type === 'basic' && this.byName.size > 0 && !this.byName.has(credentials.username))
      await this.once(credentials, request, () => hashPassword(credentials.password).then(() => undefined))
    return identity
  }

  private listed(
    credentials: Credentials,
    request: HostedRequest,
  ): Promise<Identity | undefined> | Identity | undefined {
    if (credentials.type === 'certificate') {
      const { fingerprint, subject } = credentials
      return this.byCertificate.get(certificateKey(fingerprint)) ?? this.byCertificate.get(certificateKey(subject))
    }
    const isBasic = credentials.type === 'basic'
    const secret = isBasic ? credentials.password : credentials.type === 'apiKey' ? credentials.key : credentials.token
    const quick = isBasic ? undefined : this.quickTokens.filter(({ fits }) => fits(secret))[0]
    if (quick) return quick.identity
    const holders = isBasic ? [this.byName.get(credentials.username) ?? []].flat() : this.tokenHolders
    if (holders.length === 0) return undefined
    return this.once(credentials, request, async () => {
      const fits = await Promise.all(holders.map(({ check }) => check(secret)))
      return holders[fits.indexOf(true)]?.identity
    })
  }

  /** Only a success is kept, so callers cannot make the map grow. */
  private async once(
    credentials: Credentials,
    request: HostedRequest,
    work: () => Promise<Identity | undefined>,
  ): Promise<Identity | undefined> {
    const key = createHmac('sha256', this.digestKey).update(JSON.stringify(credentials)).digest('base64')
    // A name has its lane whether it exists or not, or the wait would tell which names do.
    const name = credentials.type === 'basic' ? credentials.username : ''
    const check = this.checked.get(key) ?? {
      ticket: this.queue.enqueue([networkOf(request.remoteAddress), name], work),
      waiting: 0,
    }
    if (check.identity) return check.identity
    this.checked.set(key, check)
    check.waiting++
    request.onHangUp(() => --check.waiting === 0 && check.ticket.withdraw())
    try {
      check.identity = await check.ticket.outcome
      return check.identity
    } catch (error) {
      if (!(error instanceof Dropped)) throw error
      throw check.waiting > 0
        ? unavailable('Too many passwords are waiting to be checked')
        : new HttpError(CALLER_LEFT, 'The caller has left before its password was checked')
    } finally {
      if (!check.identity && this.checked.get(key) === check) this.checked.delete(key)
    }
  }
}
