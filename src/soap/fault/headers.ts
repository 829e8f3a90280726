// The header blocks that SOAP 1.2 sends with its own faults.
import type { SoapFault } from '../../base/index.js'
import { ENVELOPE_12_NS } from '../../codec/index.js'
import type { SoapVersion } from '../../contract/index.js'
import { declaration, indexOfForbidden, type QName } from '../../xml/index.js'
import type { MessageWriting } from '../envelope/writing.js'
import { MustUnderstandFault } from '../message/understanding.js'
import { DIALECTS } from '../version.js'

const LONGEST_NAMESPACE = 2000

const qnameAttribute = ({ namespace, local }: QName): string =>
  namespace ? `${declaration('named', namespace)} qname="named:${local}"` : ` xmlns="" qname="${local}"`

/** `versions` are those that the service speaks. */
export function faultHeadersXml(
  { dialect }: MessageWriting,
  fault: SoapFault,
  versions: readonly SoapVersion[],
): string {
  const own = declaration('env', ENVELOPE_12_NS)
  if (fault instanceof MustUnderstandFault && dialect.version === '1.2') {
    const listed = fault.headers.filter(
      ({ namespace }) => namespace.length <= LONGEST_NAMESPACE && indexOfForbidden(namespace) < 0,
    )
    return listed.map((name) => `<env:NotUnderstood${own}${qnameAttribute(name)}/>`).join('')
  }
  if (fault.code !== 'VersionMismatch' || !versions.includes('1.2')) return ''
  const supported = versions
    .toSorted()
    .reverse()
    .map(
      (version) =>
        `<env:SupportedEnvelope${qnameAttribute({ namespace: DIALECTS[version].namespace, local: 'Envelope' })}/>`,
    )
  return `<env:Upgrade${own}>${supported.join('')}</env:Upgrade>`
}
