import { SoapFault } from '../../base/index.js'
import { expected, isEncodingNamespace, type Reading, shorten, shownName } from '../../codec/index.js'
import type { Part } from '../../contract/index.js'
import type { QName, XmlReader } from '../../xml/index.js'
import { addressingVersionOf } from '../addressing/headers.js'
import { type Envelope, NO_ENCODING } from '../envelope/envelope.js'
import type { HeaderBlock } from '../envelope/header-block.js'
import { partFor } from '../headers.js'

const MOST_LISTED = 20

/** The fault for headers that must be understood and are not. SOAP 1.2 lists them in its reply. */
export class MustUnderstandFault extends SoapFault {
  constructor(readonly headers: readonly QName[]) {
    super(`The header ${shownName(headers[0])} is not understood`, { code: 'MustUnderstand' })
  }
}

/** Notes the headers for other roles, and refuses a `mustUnderstand` that is no boolean. */
export function checkHeaderBlocks({ headers }: Envelope, reading: Reading): void {
  for (const block of headers) {
    const { isOurs, role, mustUnderstand = '0' } = block
    if (!isOurs) {
      const problem = `the header ${shownName(block)} is for ${shorten(role)}, and is passed over (option soapRoles)`
      reading.warnings.add('header-for-another-role', problem)
    } else if (!/^\s*(true|false|1|0)\s*$/.test(mustUnderstand)) {
      const mismatch = expected('a boolean as mustUnderstand', mustUnderstand)
        .within(shorten(block.local))
        .within('soapHeaders')
      if (reading.options.side === 'server') throw mismatch
      reading.tolerate('invalid-text', mismatch)
    }
  }
}

/** A request with a mandatory header that nothing here knows is refused. In a reply that is a warning. */
export function requireUnderstanding(
  { headers }: Envelope,
  { options, warnings }: Reading,
  declared: () => readonly Part[],
  understands?: (block: HeaderBlock) => boolean,
): void {
  const unknown = headers.filter(
    (block) =>
      block.isMandatory &&
      !(block.isConsumed || addressingVersionOf(block) || partFor(block, declared(), false) || understands?.(block)),
  )
  if (unknown.length > 0 && options.side === 'server') throw new MustUnderstandFault(unknown.slice(0, MOST_LISTED))
  for (const block of unknown)
    warnings.add(
      'header-not-understood',
      `the header ${shownName(block)} must be understood, but the contract does not declare it`,
    )
}

const isKnownEncoding = (style: string): boolean => style === '' || style === NO_ENCODING || isEncodingNamespace(style)

/** SOAP 1.2 has a fault for a header block or a Body that claims an encoding which the receiver does not know. */
export function requireKnownEncodings({ headers, dialect }: Envelope, first: XmlReader | undefined): void {
  const styles = [
    ...headers
      .filter(({ isMandatory }) => isMandatory)
      .map((block) => block.attribute('encodingStyle', dialect.namespace)),
    first?.attribute(dialect.namespace, 'encodingStyle'),
  ]
  const unknown = styles.find((style) => style !== undefined && !isKnownEncoding(style.trim()))
  if (unknown) throw new SoapFault(`The encoding ${shorten(unknown)} is not known`, { code: 'DataEncodingUnknown' })
}
