import { type Fields, isPlainObject, SoapFault, type SoapFaultOptions } from '../../base/index.js'
import { keepUnknown, type Reading, readElement, shorten, unlessMismatch } from '../../codec/index.js'
import type { DeclaredFault } from '../../contract/index.js'
import { derivesFrom, isXsiNamespace } from '../../schema/index.js'
import {
  gatherUntyped,
  isBlank,
  localPart,
  type Mark,
  readUntyped,
  sameName,
  textIn,
  type XmlReader,
} from '../../xml/index.js'

/** Takes the children of either version, since servers mix them. `reader` stands on the Fault. */
export function readFault(
  reading: Reading,
  reader: XmlReader,
  faults: readonly DeclaredFault[],
  status: number,
): SoapFault {
  let codes: string[] = []
  let reason = ''
  const options: SoapFaultOptions<unknown> = {}
  let others: Fields | undefined
  while (reader.nextChild()) {
    const name = reader.local.toLowerCase()
    if (name === 'faultcode') codes = [localPart(textIn(reader))]
    else if (name === 'code') codes = readCodes(reader)
    else if (name === 'faultstring') reason = textIn(reader).trim()
    else if (name === 'reason') reason = readReason(reader)
    else if (name === 'faultactor' || name === 'role') options.actor = textIn(reader).trim() || undefined
    else if (name === 'detail') Object.assign(options, readDetail(reading, reader, faults))
    else if (name === 'node') reader.skip()
    else {
      others ??= {}
      gatherUntyped(others, reader.local, readUntyped(reader))
    }
  }
  // A fault of a server's own making says in such children what belongs in a detail.
  options.detail ??= others
  const [code = 'Server', ...subcodes] = codes
  return Object.assign(new SoapFault(reason || `The fault ${code} gives no reason`, { ...options, code, subcodes }), {
    status,
  })
}

function readCodes(reader: XmlReader): string[] {
  const codes: string[] = []
  while (reader.nextChild()) codes.push(...(reader.local === 'Value' ? [localPart(textIn(reader))] : readCodes(reader)))
  // Some servers leave out the Value.
  return codes.length === 0 && !isBlank(reader.text) ? [localPart(reader.text)] : codes
}

/** The English text if there are several, else the first. */
function readReason(reader: XmlReader): string {
  let reason: string | undefined
  while (reader.nextChild()) {
    const isEnglish = reader.attributes.some(({ local, value }) => local === 'lang' && /^en\b/i.test(value))
    const text = textIn(reader)
    if (isEnglish || reason === undefined) reason = text
  }
  return (reason ?? reader.text).trim()
}

function readDetail(
  reading: Reading,
  reader: XmlReader,
  faults: readonly DeclaredFault[],
): { detail: unknown; type?: string } {
  let typed: { detail: unknown; type: string } | undefined
  let children: Fields | undefined
  const others: Mark[] = []
  let text = ''
  while (reader.nextChild()) {
    text += reader.text
    const href = reader.attribute('', 'href')
    const mark = (href && reading.references.targetOf(href.slice(1))) || reader.mark()
    const fault = typed ? undefined : declaredFault(reading, reader, reader.fork(mark), faults)
    if (fault) {
      reading.isEncoded = fault.part.encoding !== undefined
      // A detail that does not fit its declaration must not hide the fault: it is then read as an undeclared one.
      const detail = unlessMismatch(() =>
        readElement(reading, reader.fork(mark), reading.codec.slotOf(fault.part.element)),
      )
      if (detail !== undefined) typed = { detail, type: fault.name }
    }
    if (!fault || !typed) others.push(mark)
    children ??= {}
    gatherUntyped(children, reader.local, readUntyped(reader.fork(mark)))
    reader.skip()
  }
  text = (text + reader.text).trim()
  if (children && text) children.$value = text
  if (typed)
    keepOtherEntries(
      reading,
      typed.detail,
      others.map((mark) => reader.fork(mark)),
    )
  return typed ?? { detail: children ?? (text || undefined) }
}

function keepOtherEntries(reading: Reading, detail: unknown, entries: XmlReader[]): void {
  for (const entry of entries) {
    if (isPlainObject(detail) || Array.isArray(detail)) keepUnknown(reading, entry, detail as Fields)
    else
      reading.warnings.add(
        'unknown-element',
        `the detail is a simple value, so its entry ${shorten(entry.local)} is left out`,
      )
  }
}

function declaredFault(
  reading: Reading,
  child: XmlReader,
  target: XmlReader,
  faults: readonly DeclaredFault[],
): DeclaredFault | undefined {
  const reference = target.attributes.find(
    ({ namespace, local }) => local === 'type' && isXsiNamespace(namespace),
  )?.value
  const typeName = reference && target.scope.resolve(reference)
  const type = typeName ? reading.codec.schemas.type(typeName) : undefined
  const named = faults.filter(({ part }) => sameName(part.element.name, child))
  const namesakes = faults.filter(({ part }) => part.element.name.local === child.local)
  if (named.length === 1 && !named[0].part.element.mustBeGiven) return named[0]
  return (
    faults.find(({ part }) => part.element.type() === type) ??
    faults.find(({ part }) => type && derivesFrom(type, part.element.type())) ??
    named[0] ??
    (namesakes.length === 1 ? namesakes[0] : undefined)
  )
}
