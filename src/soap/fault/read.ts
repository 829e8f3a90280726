import { type Fields, isPlainObject, SoapFault, type SoapFaultOptions, TextBuilder } from '../../base/index.js'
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

const UNITS_PER_READER = 8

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
  const details: XmlReader[] = []
  while (reader.nextChild()) {
    const name = reader.local.toLowerCase()
    if (name === 'faultcode') codes = [localPart(textIn(reader))]
    else if (name === 'code') codes = readCodes(reader)
    else if (name === 'faultstring') reason = textIn(reader).trim()
    else if (name === 'reason') reason = readReason(reader)
    else if (name === 'faultactor' || name === 'role') options.actor = textIn(reader).trim() || undefined
    else if (name === 'detail' || name === 'node') {
      reader.budget.spend(UNITS_PER_READER)
      if (name === 'detail') details.push(reader.fork(reader.mark()))
      reader.skip()
    } else {
      others ??= {}
      gatherUntyped(others, reader.local, readUntyped(reader), reader.budget)
    }
  }
  Object.assign(options, readDetail(reading, details, faults))
  // A fault of a server's own making says in such children what belongs in a detail.
  options.detail ??= others
  const [code = 'Server', ...subcodes] = codes
  return Object.assign(new SoapFault(reason || `The fault ${code} gives no reason`, { ...options, code, subcodes }), {
    status,
  })
}

/** Adds a Code's own value to `codes`, and then those of its subcodes. */
function readCodes(reader: XmlReader, codes: string[] = []): string[] {
  const { length } = codes
  while (reader.nextChild()) {
    reader.budget.spend(1)
    if (reader.local === 'Value') codes.push(localPart(textIn(reader)))
    else readCodes(reader, codes)
  }
  // Some servers leave out the Value.
  if (codes.length === length && !isBlank(reader.text)) codes.push(localPart(reader.text))
  return codes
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

/** Stands on each entry of the details in turn, which its caller must not consume. Some servers send two details. */
function* entriesOf(details: XmlReader[], text: TextBuilder): Generator<XmlReader> {
  for (const detail of details) {
    for (; detail.nextChild(); detail.skip()) {
      text.add(detail.text)
      yield detail
    }
    text.add(detail.text)
  }
}

function readDetail(
  reading: Reading,
  details: XmlReader[],
  faults: readonly DeclaredFault[],
): { detail: unknown; type?: string } {
  let typed: { detail: unknown; type: string } | undefined
  const others: { local: string; mark: Mark }[] = []
  const texts = new TextBuilder()
  for (const entry of entriesOf(details, texts)) {
    reading.budget.spend(UNITS_PER_READER)
    const href = entry.attribute('', 'href')
    const mark = (href && reading.references.targetOf(href.slice(1))) || entry.mark()
    const fault = typed || faults.length === 0 ? undefined : declaredFault(reading, entry, entry.fork(mark), faults)
    if (fault) {
      reading.isEncoded = fault.part.encoding !== undefined
      // A detail that does not fit its declaration must not hide the fault: it is then read as an undeclared one.
      const detail = unlessMismatch(() =>
        readElement(reading, entry.fork(mark), reading.codec.slotOf(fault.part.element)),
      )
      if (detail !== undefined) typed = { detail, type: fault.name }
    }
    if (!fault || !typed) others.push({ local: entry.local, mark })
  }
  const text = texts.toString().trim()
  if (typed) {
    if (text) reading.warnings.add('invalid-text', `the text beside the detail ${typed.type} is left out`)
    for (const { mark } of others) keepOtherEntry(reading, typed.detail, details[0].fork(mark))
    return typed
  }
  if (others.length === 0) return { detail: text || undefined }
  const children: Fields = {}
  for (const { local, mark } of others)
    gatherUntyped(children, local, readUntyped(details[0].fork(mark)), reading.budget)
  return { detail: text ? { ...children, $value: text } : children }
}

function keepOtherEntry(reading: Reading, detail: unknown, entry: XmlReader): void {
  if (isPlainObject(detail) || Array.isArray(detail)) keepUnknown(reading, entry, detail as Fields)
  else
    reading.warnings.add(
      'unknown-element',
      `the detail is a simple value, so its entry ${shorten(entry.local)} is left out`,
    )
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
  const type = reference ? reading.codec.typeNamed(reference, target.scope) : undefined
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
