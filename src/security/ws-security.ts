import { withDefaults } from '../base/index.js'
import { type MessageSecurity, type PolicyFollower, securityOf } from '../soap/index.js'
import { ENCRYPT_OPTIONS, SIGN_OPTIONS, type WsSecurityOptions } from './options.js'
import { Follower } from './policy-follower.js'
import { profileOfOptions } from './rules/from-options.js'
import { coversBody, featuresOf, type Profile } from './rules/rules.js'
import { resolveSettings, type Settings } from './settings.js'
import { Steps } from './steps.js'
import { IssuedTokens } from './trust/issued-tokens.js'

/** The option `security`, as `wsSecurity` makes it. */
export interface WsSecurity extends MessageSecurity {
  /** Cancels the security contexts that clients have opened with it. A later call opens a new one. */
  close(): Promise<void>
}

/** All that a policy can have a say in. */
function sendingSettings(
  options: WsSecurityOptions,
  { credentials }: Settings,
  { sending }: Profile,
): MessageSecurity['settings'] {
  const signing = options.sign && withDefaults(SIGN_OPTIONS, options.sign)
  const encrypting = options.encrypt && withDefaults(ENCRYPT_OPTIONS, options.encrypt)
  const values = {
    'usernameToken.digest': credentials && `${Boolean(credentials.digest)}`,
    'usernameToken.nonce': credentials && `${Boolean(credentials.digest || credentials.nonce)}`,
    'sign.algorithm': signing?.algorithm,
    'sign.digest': signing && sending.hashes.digest,
    'sign.parts': signing && sending.signatures[0].parts,
    'sign.keyReference': signing?.keyReference,
    'encrypt.algorithm': encrypting?.algorithm,
    'encrypt.keyReference': encrypting?.keyReference,
    'encrypt.order': encrypting?.order,
  }
  return Object.fromEntries(Object.entries(values).map(([path, value]) => [path, [value ?? []].flat()]))
}

function securityByOptions(options: WsSecurityOptions, settings: Settings, steps: Steps): MessageSecurity {
  const profiles = { client: profileOfOptions(options, 'client'), server: profileOfOptions(options, 'server') }
  const { client, server } = profiles
  return securityOf(
    steps.protecting((side) => profiles[side]),
    steps.opening((side) => profiles[side]),
    {
      coversBody: coversBody(client.sending) || coversBody((server.direct ?? server).sending),
      features: featuresOf(client),
      settings: sendingSettings(options, settings, client),
    },
  )
}

function securityByPolicy(follower: PolicyFollower): MessageSecurity {
  const refuse = (): Promise<never> =>
    Promise.reject(new TypeError('policy works only with a contract that has a security policy'))
  return { coversBody: false, features: ['policy'], follower, protect: refuse, open: refuse }
}

/**
 * Makes the `security` option of `createClient` and `publish`.
 *
 * @example
 * const ws = await createClient(wsdl, { security: wsSecurity({ policy: { username, password } }) })
 */
export function wsSecurity(options: WsSecurityOptions): WsSecurity {
  const settings = resolveSettings(options)
  const { issuedToken, policy, now } = options
  const issuedTokens =
    issuedToken &&
    new IssuedTokens(issuedToken, settings, (usernameToken) => wsSecurity({ usernameToken, timestamp: true, now }))
  const steps = new Steps(settings, options, issuedTokens)
  const security = policy
    ? securityByPolicy(new Follower(options, settings, steps))
    : securityByOptions(options, settings, steps)
  return Object.assign(security, { close: () => steps.clientContexts.cancelAll() })
}
