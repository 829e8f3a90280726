import { getOwn, type SettingsOf, withDefaults, withoutUserInfo } from '../../base/index.js'
import { ADDRESSING_NAMESPACES } from '../../contract/index.js'
import type { MessageSecurity, SecuredExchange } from '../../soap/index.js'
import { escapeAttribute, escapeText } from '../../xml/index.js'
import { certificateTokenXml } from '../keys/certificates.js'
import { TRUST_VERSIONS } from '../names.js'
import { ISSUED_TOKEN_OPTIONS, type IssuedTokenOptions, type UsernameToken } from '../options.js'
import type { TokenTemplate } from '../rules/policy.js'
import { loginOf, type Settings } from '../settings.js'
import { type HeldToken, TokenCache } from '../tokens/held.js'
import { SAML_TOKEN_TYPES } from '../tokens/saml.js'
import { newEntropy, requestXml, tokenIn, trustElement } from './messages.js'

const POLICY_NS = 'http://schemas.xmlsoap.org/ws/2004/09/policy'
/** The version of 2005 has no bearer tokens, so ADFS borrows this. */
const NO_PROOF_KEY = 'http://schemas.xmlsoap.org/ws/2005/05/identity/NoProofKey'
const KEY_TYPES = { bearer: 'Bearer', symmetric: 'SymmetricKey', public: 'PublicKey' }

const appliesToXml = (address: string): string =>
  `<wsp:AppliesTo xmlns:wsp="${POLICY_NS}"><wsa:EndpointReference xmlns:wsa="${ADDRESSING_NAMESPACES['1.0']}">` +
  `<wsa:Address>${escapeText(address)}</wsa:Address></wsa:EndpointReference></wsp:AppliesTo>`

/** A client of a security token service, such as ADFS. */
export class IssuedTokens {
  private readonly options: SettingsOf<typeof ISSUED_TOKEN_OPTIONS>
  private readonly security?: MessageSecurity
  private readonly cache: TokenCache<HeldToken>

  constructor(
    options: IssuedTokenOptions,
    private readonly settings: Settings,
    securityFor: (login: UsernameToken) => MessageSecurity,
  ) {
    this.options = withDefaults(ISSUED_TOKEN_OPTIONS, options)
    const login = loginOf(options, 'issuedToken')
    if (login && options.security) throw new TypeError('issuedToken takes either username or security')
    if (login && !/^https:/i.test(options.sts))
      throw new TypeError('issuedToken.sts must be an https URL, or the password would travel in the clear')
    if (options.keyType === 'public' && !settings.party)
      throw new TypeError('issuedToken.keyType is public, which needs your key and cert in sign or policy')
    this.security = login ? securityFor(login) : options.security
    this.cache = new TokenCache(settings.now)
  }

  /** `template` is what the contract's policy wants of the token. */
  tokenFor(exchange: SecuredExchange, template: TokenTemplate): Promise<HeldToken> {
    const { appliesTo = withoutUserInfo(exchange.endpoint), keyType = template.keyType ?? 'bearer' } = this.options
    const content = appliesToXml(appliesTo) + this.describe({ ...template, keyType })
    return this.cache.get(content, () => this.fetch(exchange, content, keyType === 'symmetric', template.keyBytes))
  }

  private describe({ keyType = 'bearer', claims, ...template }: TokenTemplate): string {
    const { version, tokenType = template.tokenType } = this.options
    const keyUri =
      keyType === 'bearer' && version === '2005'
        ? NO_PROOF_KEY
        : `${TRUST_VERSIONS[version].trust}/${KEY_TYPES[keyType]}`
    const cert = keyType === 'public' ? this.settings.party?.cert : undefined
    if (keyType === 'public' && !cert) throw new TypeError("The policy's IssuedToken needs policy.key and policy.cert")
    return [
      trustElement('KeyType', keyUri),
      tokenType && trustElement('TokenType', escapeText(String(getOwn(SAML_TOKEN_TYPES, tokenType) ?? tokenType))),
      claims && `<t:Claims Dialect="${escapeAttribute(claims.dialect)}">${claims.xml}</t:Claims>`,
      cert && trustElement('UseKey', certificateTokenXml(cert)),
    ].join('')
  }

  private async fetch(
    exchange: SecuredExchange,
    content: string,
    hasSecret: boolean,
    keyBytes?: number,
  ): Promise<HeldToken> {
    const { sts: endpoint, version, soapVersion, tls } = this.options
    const share = hasSecret ? newEntropy(version, keyBytes) : undefined
    const now = this.settings.now()
    const body = await exchange.send?.({
      action: `${TRUST_VERSIONS[version].trust}/RST/Issue`,
      xml: requestXml(version, 'Issue', content + (share?.xml ?? '')),
      security: this.security,
      elsewhere: { endpoint, soapVersion, tls },
    })
    return tokenIn(body, now, share?.entropy)
  }
}
