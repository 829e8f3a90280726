import { ENVELOPE_12_NS } from '../../codec/index.js'
import { ElementHandle, isTrueText, type XmlReader } from '../../xml/index.js'
import type { Dialect } from '../version.js'

/** Those of both versions, since senders mix them. */
const STANDARD_ROLES = [
  '',
  'http://schemas.xmlsoap.org/soap/actor/next',
  `${ENVELOPE_12_NS}/role/next`,
  `${ENVELOPE_12_NS}/role/ultimateReceiver`,
]
const NO_ROLE = `${ENVELOPE_12_NS}/role/none`

/** A block is kept with its attributes and declarations, and several steps look at each. */
const UNITS_PER_BLOCK = 8

export class HeaderBlock extends ElementHandle {
  /** Whom it is for: its `role`, or in SOAP 1.1 its `actor`. */
  readonly role: string
  /** Its role is one that we play. */
  readonly isOurs: boolean
  /** The text of its `mustUnderstand`. */
  readonly mustUnderstand?: string
  /** It is ours, and must be understood. */
  readonly isMandatory: boolean
  /** A step such as security has dealt with it, so it is no value. */
  isConsumed = false

  constructor(reader: XmlReader, { namespace, roleAttribute }: Dialect, playsRole?: (role: string) => boolean) {
    super(reader)
    const declarations = this.scope === this.mark.outerScope ? 0 : this.scope.declared.size
    this.budget.spend(UNITS_PER_BLOCK + 2 * (this.attributes.length + declarations))
    this.role = this.attribute(roleAttribute, namespace)?.trim() ?? ''
    this.isOurs = this.hasStandardRole || (this.role !== NO_ROLE && (playsRole?.(this.role) ?? false))
    this.mustUnderstand = this.attribute('mustUnderstand', namespace)
    this.isMandatory = this.isOurs && isTrueText(this.mustUnderstand)
  }

  get hasStandardRole(): boolean {
    return STANDARD_ROLES.includes(this.role)
  }
}

/** Whether a role is among those of the option `soapRoles`, or is the endpoint's own address. */
export const isOwnRole = (
  role: string,
  soapRoles: readonly string[] | undefined,
  ...addresses: (string | undefined)[]
): boolean =>
  soapRoles?.includes(role) || addresses.some((address) => address?.replace(/\/$/, '') === role.replace(/\/$/, ''))
