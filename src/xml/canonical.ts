// Canonical XML 1.0 and its exclusive form, both without comments, straight from the reader.
// Most of a message is canonical as it stands, so the source is copied in runs, and only what differs is written anew.

import { replaceInSlices, TextBuilder } from '../base/index.js'
import type { Attribute } from './attributes.js'
import { type QName, Scope, XML_NS } from './names.js'
import type { XmlReader } from './reader.js'
import { declaration } from './writer.js'

export interface CanonicalForm {
  /** The prefixes of the exclusive form's InclusiveNamespaces list, with '' for the default. Absent for the inclusive form. */
  readonly inclusivePrefixes?: ReadonlySet<string>
  /** For the inclusive form of one element of a document: the `xml:` attributes in force above it. */
  readonly inherited?: readonly Attribute[]
}

export interface CanonicalSink {
  write(text: string): void
  /** Is told of each declaration that is written. */
  declared?(prefix: string): void
  /** Gets, at their place in a start tag, the declarations that the form leaves out and whose prefix it has not bound. */
  omitted?(declarations: string): void
}

const REFERENCES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#x9;',
  '\n': '&#xA;',
  '\r': '&#xD;',
}
const referenceTo = (character: string): string => REFERENCES[character]
const canonicalText = (text: string): string => replaceInSlices(text, /[&<>\r]/g, referenceTo)
const canonicalAttribute = (name: string, value: string): string =>
  ` ${name}="${replaceInSlices(value, /[&<"\t\n\r]/g, referenceTo)}"`

/** JavaScript's own order is by UTF-16 units, which differs beyond U+FFFF. */
function byCodePoints(one: string, other: string): number {
  if (one === other) return 0
  let at = 0
  while (one.charCodeAt(at) === other.charCodeAt(at)) at++
  return (one.codePointAt(at) ?? -1) - (other.codePointAt(at) ?? -1)
}

const byName = (one: QName, other: QName): number =>
  byCodePoints(one.namespace, other.namespace) || byCodePoints(one.local, other.local)

interface OpenElement {
  readonly name: string
  readonly scope?: Scope
  /** The declarations that have been written. */
  readonly written: Scope
}

/** Consumes the element that the reader stands on. */
export function canonicalize(reader: XmlReader, form: CanonicalForm, sink: CanonicalSink): void {
  const { source, depth } = reader
  const open: OpenElement[] = [{ name: '', written: Scope.ROOT }]
  let copiedTo = reader.tagStart
  let instructions = ''
  const rewrite = (start: number, end: number, canonical: string): void => {
    sink.write(source.slice(copiedTo, start) + canonical)
    copiedTo = end
  }
  reader.onInstruction = (target, data) => {
    instructions += `${canonicalText(reader.text)}<?${target}${data && ' '}${data}?>`
    reader.text = ''
  }
  for (let isStart = true; ; ) {
    const outer = open[open.length - 1]
    const { tagStart, position, scope } = reader
    if (isStart) {
      const { text: name, prefix } = reader.tagName
      const isBare = position - tagStart === name.length + 2 && scope === outer.scope
      if (isBare && outer.written.namespaceOf(prefix) === reader.namespace)
        open.push({ name, scope, written: outer.written })
      else {
        rewrite(tagStart, position, `<${name}`)
        open.push({ name, scope, written: writeStartTag(reader, outer, form, sink) })
      }
    } else {
      if (position - tagStart !== outer.name.length + 3) rewrite(tagStart, position, `</${outer.name}>`)
      open.pop()
      if (reader.depth < depth) break
    }
    isStart = reader.nextChild()
    const { text } = reader
    if (reader.tagStart - position !== text.length || text.includes('>')) {
      rewrite(position, reader.tagStart, instructions + canonicalText(text))
      instructions = ''
    }
  }
  rewrite(reader.position, reader.position, '')
}

/** Writes what follows the name in a start tag, and gives the declarations that are then written. */
function writeStartTag(reader: XmlReader, outer: OpenElement, form: CanonicalForm, sink: CanonicalSink): Scope {
  const { scope, tagName, attributes, budget } = reader
  budget.spendOnServer(1 + attributes.length)
  // Sorting compares the namespaces.
  if (attributes.length > 1) for (const { namespace } of attributes) budget.spendOnText(namespace.length / 4)
  const { inclusivePrefixes, inherited = [] } = form
  const arriving = outer.scope === scope ? [] : [...(outer.scope ? scope.declared.keys() : scope.prefixes)]
  const used = [tagName.prefix, ...attributes.flatMap(({ prefix }) => prefix || [])]
  const candidates = new Set([...used, ...arriving.filter((prefix) => inclusivePrefixes?.has(prefix) ?? true)])
  const declared = new Map<string, string>()
  let tag = ''
  for (const prefix of [...candidates].sort(byCodePoints)) {
    const namespace = scope.namespaceOf(prefix) ?? ''
    if (namespace === outer.written.namespaceOf(prefix)) continue
    budget.spendOnText(namespace.length)
    declared.set(prefix, namespace)
    sink.declared?.(prefix)
    tag += canonicalAttribute(prefix ? `xmlns:${prefix}` : 'xmlns', namespace)
  }
  const written = declared.size > 0 ? new Scope(declared, outer.written) : outer.written
  const handedDown = outer.scope ? [] : inherited.filter(({ local }) => reader.attribute(XML_NS, local) === undefined)
  for (const { prefix, local, value } of [...attributes, ...handedDown].sort(byName))
    tag += canonicalAttribute(prefix ? `${prefix}:${local}` : local, value)
  sink.write(tag)
  const unbound = arriving.filter((prefix) => !written.declares(prefix))
  if (unbound.length > 0)
    sink.omitted?.(unbound.map((prefix) => declaration(prefix, scope.namespaceOf(prefix) ?? '')).join(''))
  sink.write('>')
  return written
}

export function canonicalXml(reader: XmlReader, form: CanonicalForm, declared?: CanonicalSink['declared']): string {
  const xml = new TextBuilder()
  canonicalize(reader, form, { write: (text) => xml.add(text), declared })
  return xml.toString()
}
