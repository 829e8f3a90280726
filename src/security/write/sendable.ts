// What must not leave, whatever the rules would make of it.
import type { SecuredCall } from '../../soap/index.js'
import { type Rules, usesKey } from '../rules/rules.js'
import type { Settings } from '../settings.js'

const warned = new WeakSet<Settings>()

/** What the contract sends as a MIME part cannot stand inline, and so is outside all that protects the Body. */
export function checkAttachments({ signatures, encryption, isPolicy }: Rules, settings: Settings): void {
  const isEncrypted = encryption?.parts.includes('body')
  if (isEncrypted && !encryption?.allowPlainAttachments)
    throw new TypeError(
      `The message has an attachment, which Castile cannot encrypt; the option ${isPolicy ? 'policy' : 'encrypt'}.allowPlainAttachments sends it as it is`,
    )
  if (isEncrypted || !signatures[0]?.parts.includes('body') || warned.has(settings)) return
  warned.add(settings)
  process.emitWarning('The signature covers the Body, but not the attachments that go with it', {
    code: 'CASTILE_SECURITY',
  })
}

/** Runs before any token is fetched for a request. */
export function checkConnection({ exchange }: SecuredCall, rules: Rules): void {
  if (exchange?.isSecure) return
  const { tls, isPolicy, usernameToken, assertion, encryption } = rules
  if (tls) throw new TypeError(`${tls.source} needs HTTPS; give an https URL as the endpoint`)
  const isPlain = (part: string): boolean => Boolean(isPolicy) && !encryption?.parts.includes(part)
  if (usernameToken && !usernameToken.digest && isPlain('usernameToken'))
    throw new TypeError(
      "The policy's UsernameToken would carry the password in the clear; give an https URL as the endpoint",
    )
  if (assertion && !usesKey(rules, 'issued') && isPlain('samlAssertion'))
    throw new TypeError("The policy's bearer token would travel in the clear; give an https URL as the endpoint")
}
