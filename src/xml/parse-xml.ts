import { type Fields, lazy, setOwn, ValidationError } from '../base/index.js'
import { xmlParser } from '../base/libraries.cjs'
import { declaredEncoding, decodeDocument, detectEncoding } from './charset.js'
import { expandedName } from './names.js'
import { isBlank, isTrueText, XmlReader } from './reader.js'
import { XmlError } from './scanner.js'

const INSTANCE_NS = /^http:\/\/www\.w3\.org\/(2001|2000\/10|1999)\/XMLSchema-instance$/

const parser = lazy(
  () =>
    new (xmlParser().XMLParser)({
      ignoreAttributes: false,
      attributeNamePrefix: '',
      alwaysCreateTextNode: true,
      processEntities: false,
      maxNestedTags: Number.MAX_SAFE_INTEGER,
    }),
)

/**
 * Turns a document into a plain object, keyed by local names: `{ root: { child: 'text', '@attribute': 'text' } }`.
 * A child that repeats is an array, a nil is `null`, and text beside attributes or children is `$value`.
 */
export function parseXml(textOrBytes: string | Uint8Array): Record<string, unknown> {
  try {
    const reader = XmlReader.open(typeof textOrBytes === 'string' ? textOrBytes : decodeStrictly(textOrBytes))
    const parsed: Fields = {}
    setOwn(parsed, reader.local, readUntyped(reader))
    reader.finish()
    return parsed
  } catch (error) {
    throw error instanceof XmlError ? new ValidationError(`The XML is not well-formed: ${error.message}`) : error
  }
}

function decodeStrictly(bytes: Uint8Array): string {
  if (!ArrayBuffer.isView(bytes)) throw new TypeError('parseXml takes a string or bytes')
  const text = decodeDocument(bytes)
  const { encoding } = detectEncoding(Buffer.from(bytes.subarray(0, 400)))
  const declared = declaredEncoding(text)?.toLowerCase()
  if (declared && !encoding.startsWith(declared)) {
    throw new XmlError(`it declares the encoding ${declared}, but is in ${encoding}`)
  }
  if (text.startsWith('\uFEFF')) throw new XmlError('it has a second byte order mark')
  return text
}

/**
 * Consumes an element that has no schema. fast-xml-parser gives the structure, but sees only numbers that stand
 * for the names and texts: it refuses names such as `constructor`, and reads references in its own way.
 */
export function readUntyped(reader: XmlReader): unknown {
  const words = new Words()
  return restore(Object.values(parser().parse(outline(reader, words)))[0], words)
}

/** Adds one untyped child to an object of children, as `parseXml` would: a name that repeats gives an array. */
export function gatherUntyped(gathered: Fields, local: string, value: unknown): void {
  if (!Object.hasOwn(gathered, local)) setOwn(gathered, local, value)
  else if (Array.isArray(gathered[local])) gathered[local].push(value)
  else setOwn(gathered, local, [gathered[local], value])
}

class Words {
  private readonly texts: string[] = []
  private readonly codes = new Map<string, string>()

  codeOf(text: string): string {
    const code = this.codes.get(text) ?? `w${this.texts.push(text) - 1}`
    this.codes.set(text, code)
    return code
  }

  textOf = (code: string): string => this.texts[Number(code.slice(1))]
}

function outline(reader: XmlReader, words: Words): string {
  const tag = words.codeOf(reader.local)
  const attributes = new Map<string, string>()
  let isNil = false
  for (const attribute of reader.attributes) {
    const { local, namespace, value } = attribute
    if (INSTANCE_NS.test(namespace) && /^(nil|null)$/.test(local)) isNil = isTrueText(value)
    else attributes.set(`@${attributes.has(`@${local}`) ? expandedName(attribute) : local}`, value)
  }
  let [children, text] = ['', '']
  while (reader.nextChild()) {
    text += reader.text
    children += outline(reader, words)
  }
  text += reader.text
  const start = [...attributes].map(([key, value]) => ` ${words.codeOf(key)}="${words.codeOf(value)}"`).join('')
  const hasValue = !isNil && (!children || !isBlank(text)) && (text !== '' || attributes.size === 0)
  return `<${tag}${start}${isNil ? ' nil="nil"' : ''}>${hasValue ? words.codeOf(text) : ''}${children}</${tag}>`
}

function restore(node: unknown, words: Words): unknown {
  if (typeof node === 'string') return words.textOf(node)
  if (Array.isArray(node)) return node.map((item) => restore(item, words))
  const { '#text': text, nil, ...rest } = node as Record<string, string>
  const value = nil ? null : text ? words.textOf(text) : undefined
  if (Object.keys(rest).length === 0) return value
  const fields: Fields = value === undefined ? {} : { $value: value }
  for (const [code, child] of Object.entries(rest)) setOwn(fields, words.textOf(code), restore(child, words))
  return fields
}
