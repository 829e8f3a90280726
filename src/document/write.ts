import { checkOptions, NO_LIMITS, type OptionsOf, TEXT } from '../base/index.js'
import {
  attributeXml,
  type CodecOptions,
  codecOf,
  HeldStreams,
  Mismatch,
  standaloneXml,
  Writing,
} from '../codec/index.js'
import { type Element, type SchemaSet, XSI_NS } from '../schema/index.js'
import { xmlDeclaration } from '../soap/index.js'
import { charsetName, checkContent, SIGNATURE_NS, XmlEncoder } from '../xml/index.js'
import { asDocumentError } from './errors.js'

const WRITE_OPTIONS = {
  /** The text of `xsi:schemaLocation`, or of `xsi:noNamespaceSchemaLocation` where the root has no namespace. */
  schemaLocation: TEXT,
}

/** What `write` adds to a document. */
export interface WriteOptions extends OptionsOf<typeof WRITE_OPTIONS> {}

/** The root's namespace and a signature's go without prefixes, unless `wire.prefixes` gives them one. */
export function writeDocument(
  schemas: SchemaSet,
  options: CodecOptions,
  root: Element,
  value: unknown,
  writeOptions: WriteOptions = {},
): string {
  checkOptions(WRITE_OPTIONS, writeOptions)
  const { wire } = options
  const { namespace } = root.name
  const write = (usual: Record<string, string>): string =>
    writeRoot(
      schemas,
      { ...options, wire: { ...wire, prefixes: { ...usual, ...wire.prefixes } } },
      root,
      value,
      writeOptions,
    )
  try {
    const xml = orWithPrefix(
      () => write({ ...(namespace && { [namespace]: '' }), [SIGNATURE_NS]: '' }),
      () => write({}),
    )
    return (wire.xmlDeclaration ? xmlDeclaration(wire.encoding) : '') + inCharset(xml, wire.encoding)
  } catch (error) {
    throw asDocumentError(error, 'write')
  }
}

/** Below a default namespace, no QName can name what has no namespace. */
function orWithPrefix(bare: () => string, prefixed: () => string): string {
  try {
    return bare()
  } catch (error) {
    if (error instanceof Mismatch && error.kind === 'prefix') return prefixed()
    throw error
  }
}

function writeRoot(
  schemas: SchemaSet,
  options: CodecOptions,
  root: Element,
  value: unknown,
  { schemaLocation }: WriteOptions,
): string {
  const codec = codecOf(schemas, options, true)
  const slot = codec.slotOf(root)
  const writing = new Writing(codec, options)
  if (root.abstract) throw new Mismatch(`${slot.local} is abstract; write an element that substitutes for it`)
  if (options.wire.declareOnEnvelope)
    for (const [namespace, prefix] of codec.prefixes.chosen) if (prefix) writing.names.bind(prefix, namespace)
  const hint = { namespace: XSI_NS, local: slot.namespace ? 'schemaLocation' : 'noNamespaceSchemaLocation' }
  const attributes = schemaLocation && attributeXml(writing, writing.qualify(hint), schemaLocation)
  const xml = standaloneXml(writing, slot, value, attributes)
  if (writing.attachments.length > 0) throw new Mismatch('A document cannot have attachments')
  if (!writing.isStreamed) return xml
  new HeldStreams().add(value, slot).close()
  throw new Mismatch('A document is written at once; give an array or bytes in place of the stream')
}

/** Text may be stored as UTF-8 whatever it declares. With only ASCII in it, it is right either way. */
function inCharset(xml: string, label: string): string {
  if (charsetName(label).startsWith('utf-') || !/\P{ASCII}/u.test(xml)) return xml
  const ascii = new XmlEncoder('us-ascii').withReferences(xml)
  try {
    checkContent(ascii, NO_LIMITS, { controlReferences: true })
  } catch {
    throw new Mismatch(`A name holds a character outside ASCII, so wire.encoding must be UTF-8, not ${label}`)
  }
  return ascii
}
