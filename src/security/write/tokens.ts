import { withoutDeclaration, XmlError } from '../../xml/index.js'
import { WSSE_11 } from '../names.js'
import { tokenPartOf } from '../parts.js'
import type { Rules } from '../rules/rules.js'
import type { Settings } from '../settings.js'
import type { HeldTokens, RequestState } from '../tokens/held.js'
import { timestampXml } from '../tokens/timestamp.js'
import { usernameTokenXml } from '../tokens/username-token.js'
import type { Item, SecurityHeader } from './header.js'

const ONLY_ONE: Record<string, string> = { timestamp: 'Timestamp', usernameToken: 'UsernameToken' }

function readyItem(given: unknown, index: number, header: SecurityHeader): Item {
  if (typeof given !== 'string') throw new TypeError('tokens must give a list of XML texts')
  const xml = withoutDeclaration(given).trim()
  try {
    const element = header.elementOf({ xml })
    const reader = element.open()
    reader.skip()
    reader.finish()
    return { xml, part: element.local === 'EncryptedAssertion' ? 'samlAssertion' : tokenPartOf(element) }
  } catch (error) {
    if (!(error instanceof XmlError)) throw error
    throw new TypeError(`tokens[${index}] must be one XML element: ${error.message}`)
  }
}

function usernameItem({ usernameToken: form }: Rules, { credentials, now }: Settings): Item[] {
  if (!form) return []
  if (!credentials) throw new TypeError("A client's usernameToken needs a username and a password, not a look-up")
  return [{ xml: usernameTokenXml({ ...credentials, ...form }, now()), part: 'usernameToken' }]
}

/** A request without a signature is confirmed too, by an element with no value. */
function confirmationItems({ signatures }: RequestState): Item[] {
  const values = signatures.length > 0 ? signatures.map((value) => ` Value="${value.toString('base64')}"`) : ['']
  return values.map((value) => ({
    xml: `<wsse11:SignatureConfirmation xmlns:wsse11="${WSSE_11}"${value}/>`,
    part: '#confirmations',
  }))
}

/** All that the Security header holds beside keys, signatures and lists of what is encrypted. */
export async function tokenItems(
  header: SecurityHeader,
  rules: Rules,
  settings: Settings,
  { issued }: HeldTokens,
  state: RequestState,
  ready: Settings['tokens'],
): Promise<Item[]> {
  const given: unknown = typeof ready === 'function' ? await ready() : (ready ?? [])
  const items: Item[] = [
    ...(rules.timestamp ? [{ xml: timestampXml(settings), part: 'timestamp' }] : []),
    ...header.own,
    ...usernameItem(rules, settings),
    ...(issued ? [{ xml: issued.xml, part: 'samlAssertion' }] : []),
    ...[given].flat().map((xml, index) => readyItem(xml, index, header)),
    ...(rules.confirmsSignatures ? confirmationItems(state) : []),
  ]
  for (const [part, name] of Object.entries(ONLY_ONE))
    if (items.filter((item) => item.part === part).length > 1)
      throw new TypeError(`The message would have more than one ${name}: your own, and the one that wsSecurity adds`)
  if (rules.assertion && !items.some(({ part }) => part === 'samlAssertion'))
    throw new TypeError('The policy demands a SAML assertion, but tokens gives none')
  return items
}
