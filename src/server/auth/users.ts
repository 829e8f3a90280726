import { createHmac, randomBytes } from 'node:crypto'
import { type Identity, readOption } from '../../base/index.js'
import { type AuthOptions, type Credentials, ROLES, type User } from '../../options/index.js'
import { hashPassword, passwordCheck, type SecretCheck, tokenCheck } from './hashes.js'

interface Holder {
  readonly identity: Identity
  readonly check: SecretCheck
}

/** One spelling for a fingerprint, and one for a subject. */
function certificateKey(text: string): string {
  const hex = text.replaceAll(':', '').toLowerCase()
  return /^[\da-f]{64}$/.test(hex) ? hex : text.replace(/(?<!\\)[,\n] */g, '\n')
}

/** Finds who has given credentials: in the user list, or else by the app's own function. */
export class Users {
  private readonly byName = new Map<string, Holder>()
  private readonly tokenHolders: Holder[] = []
  private readonly byCertificate = new Map<string, Identity>()
  /** Checks that are running or have succeeded, by a keyed digest of the credentials. */
  private readonly checked = new Map<string, Promise<Identity | undefined>>()
  private readonly digestKey = randomBytes(32)

  constructor(private readonly options: AuthOptions) {
    const { users = [] } = options
    for (const [index, user] of users.entries()) this.add(user, `auth.users[${index}]`)
  }

  private add(user: User, place: string): void {
    const { name, passwordHash, tokenHash, certificate, roles = [] } = user
    const identity = Object.freeze({ name, roles: Object.freeze([...roles]) })
    if (passwordHash) {
      if (this.byName.has(name)) throw new TypeError(`${place} gives ${name} a second password`)
      this.byName.set(name, { identity, check: passwordCheck(passwordHash, `${place}.passwordHash`) })
    }
    if (tokenHash) this.tokenHolders.push({ identity, check: tokenCheck(tokenHash, `${place}.tokenHash`) })
    if (certificate) {
      const key = certificateKey(certificate)
      if (!/^[\da-f]{64}$|=/.test(key))
        throw new TypeError(`${place}.certificate must be a SHA-256 fingerprint, or a subject such as CN=billing`)
      if (this.byCertificate.has(key)) throw new TypeError(`${place}.certificate belongs to another user too`)
      this.byCertificate.set(key, identity)
    }
  }

  async identify(credentials: Credentials): Promise<Identity | undefined> {
    const identity = (await this.listed(credentials)) ?? (await this.verified(credentials))
    // An unknown name takes as long as a wrong password, so timing does not tell which names exist.
    if (!identity && credentials.type === 'basic' && this.byName.size > 0 && !this.byName.has(credentials.username))
      await this.once(credentials, () => hashPassword(credentials.password).then(() => undefined))
    return identity
  }

  private listed(credentials: Credentials): Promise<Identity | undefined> | Identity | undefined {
    if (credentials.type === 'certificate') {
      const { fingerprint, subject } = credentials
      return this.byCertificate.get(certificateKey(fingerprint)) ?? this.byCertificate.get(certificateKey(subject))
    }
    const isBasic = credentials.type === 'basic'
    const holders = isBasic ? [this.byName.get(credentials.username) ?? []].flat() : this.tokenHolders
    if (holders.length === 0) return undefined
    return this.once(credentials, async () => {
      const fits = await Promise.all(
        holders.map(({ check }) => check(isBasic ? credentials.password : credentials.token)),
      )
      return holders[fits.indexOf(true)]?.identity
    })
  }

  /** Only a success is kept, so callers cannot make the map grow. */
  private once(credentials: Credentials, check: () => Promise<Identity | undefined>): Promise<Identity | undefined> {
    const key = createHmac('sha256', this.digestKey).update(JSON.stringify(credentials)).digest('base64')
    let outcome = this.checked.get(key)
    if (!outcome) {
      outcome = check()
      this.checked.set(key, outcome)
      const forget = (): boolean => this.checked.delete(key)
      outcome.then((identity) => identity ?? forget(), forget)
    }
    return outcome
  }

  private async verified(credentials: Credentials): Promise<Identity | undefined> {
    const identity = await this.options.verify?.(credentials)
    if (!identity) return undefined
    if (typeof identity.name !== 'string') throw new TypeError('auth.verify must give { name, roles } or undefined')
    const roles = identity.roles ?? []
    readOption(ROLES, roles, ['The roles from auth.verify'])
    return { ...identity, roles }
  }
}
