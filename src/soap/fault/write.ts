import { type Fields, isFields, isSendersFault, type SoapFault } from '../../base/index.js'
import { checkedXml, fragmentsOf, isRaw, textXml, unlessMismatch } from '../../codec/index.js'
import type { DeclaredFault } from '../../contract/index.js'
import { declaration, escapeLossily, isNcName, parseExpandedName, type QName } from '../../xml/index.js'
import type { MessageWriting } from '../envelope/writing.js'
import { writePart } from '../headers.js'
import type { Dialect } from '../version.js'

const CODES_11: Record<string, string> = { Sender: 'Client', Receiver: 'Server', DataEncodingUnknown: 'Client' }
const CODES_12: Record<string, string> = { Client: 'Sender', Server: 'Receiver' }
const STANDARD_CODES = [
  'Client',
  'Server',
  'Sender',
  'Receiver',
  'VersionMismatch',
  'MustUnderstand',
  'DataEncodingUnknown',
]
/** SOAP 1.2 wants a namespace on every subcode, and JAX-WS throws without one. */
const OWN_CODES_NS = 'urn:castile:faults'

export const faultStatus = (fault: SoapFault, { version }: Dialect): number =>
  version === '1.2' && isSendersFault(fault) ? 400 : 500

function codeName(code: string): QName {
  const { namespace, local } = parseExpandedName(code)
  return { namespace, local: isNcName(local) ? local : `_${local.replace(/[^\w.-]/g, '_')}` }
}

/** The standard code, and the finer ones below it. */
function codesOf({ code, subcodes }: SoapFault): { standard?: string; finer: QName[] } {
  const [first, ...dotted] = code.split('.')
  if (STANDARD_CODES.includes(first)) return { standard: first, finer: [...dotted, ...subcodes].map(codeName) }
  return { finer: [code, ...subcodes].map(codeName) }
}

const qualifiedValue = (tag: string, { namespace, local }: QName): string =>
  `<${tag}${declaration('code', namespace || OWN_CODES_NS)}>code:${local}</${tag}>`

/** The Fault element. Throws a mismatch if the detail does not fit. */
export function faultXml(writing: MessageWriting, fault: SoapFault, declared: readonly DeclaredFault[]): string {
  const { soap, dialect, names } = writing
  const { standard, finer } = codesOf(fault)
  const reason = faultText(writing, fault.message)
  // The children of a SOAP 1.1 fault have no namespace.
  const start = `<${soap}:Fault${names.defaultNamespace && declaration('', '')}>`
  names.defaultNamespace = ''
  const detail = detailXml(writing, fault, declared)
  const element = (tag: string, content = ''): string => content && `<${tag}>${content}</${tag}>`
  const actor = fault.actor && escapeLossily(fault.actor)
  if (dialect.version === '1.1') {
    // SOAP 1.1 has no subcodes: one with a namespace takes the code's place, and others are joined to it by dots.
    const dotted = [CODES_11[standard ?? ''] ?? standard, ...finer.map(({ local }) => local)].join('.')
    const code =
      standard && !finer[0]?.namespace
        ? element('faultcode', `${soap}:${dotted}`)
        : qualifiedValue('faultcode', finer[0])
    return `${start}${code}<faultstring>${reason}</faultstring>${element('faultactor', actor)}${element('detail', detail)}</${soap}:Fault>`
  }
  const subcodes = finer.reduceRight(
    (inner, name) => element(`${soap}:Subcode`, qualifiedValue(`${soap}:Value`, name) + inner),
    '',
  )
  const value = element(`${soap}:Value`, `${soap}:${CODES_12[standard ?? 'Server'] ?? standard}`)
  const text = element(`${soap}:Reason`, `<${soap}:Text xml:lang="en">${reason}</${soap}:Text>`)
  return `${start}${element(`${soap}:Code`, value + subcodes)}${text}${element(`${soap}:Role`, actor)}${element(`${soap}:Detail`, detail)}</${soap}:Fault>`
}

/** A fault goes out whatever its text holds. */
function faultText(writing: MessageWriting, value: unknown): string {
  const text = String(value)
  return unlessMismatch(() => textXml(writing, text)) ?? escapeLossily(text)
}

function detailXml(writing: MessageWriting, { type, detail }: SoapFault, declared: readonly DeclaredFault[]): string {
  const fault =
    declared.find(({ name }) => name === type) ?? declared.find(({ isDefault }) => isDefault && detail === undefined)
  if (fault) return writePart(writing, fault.part, detail ?? {})
  if (detail === undefined || detail === null) return ''
  if (typeof detail === 'object' && isRaw(detail)) return checkedXml(writing, detail.xml)
  if (!isFields(detail) && !Array.isArray(detail)) return faultText(writing, detail)
  const fields: Fields = Array.isArray(detail) ? { item: detail } : detail
  const children = fragmentsOf(writing, fields).map(({ xml }) => xml)
  return faultText(writing, fields.$value ?? '') + children.join('')
}
