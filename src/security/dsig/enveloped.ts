// A signature that stands in or beside the element that it signs, as in an invoice or a SAML assertion.
import { append, NO_LIMITS } from '../../base/index.js'
import { shorten } from '../../codec/index.js'
import { type Attribute, type CanonicalForm, canonicalXml, ElementHandle, XML_NS, XmlReader } from '../../xml/index.js'
import { DS, securityFault } from '../names.js'
import { type Acceptance, checkDigest, checkSignature, inForm, type Signature, type SignedReference } from './verify.js'

const ID_NAME = /^(Id|ID|id|AssertionID)$/
/** Comments are matched too, since they may hold what looks like an instruction. */
const ASIDE = /<!--[\s\S]*?-->|<\?([^\s?]+)\s*([\s\S]*?)\?>/g

/** It is kept with its attributes, if it has an id or holds one that has. */
const UNITS_PER_ELEMENT = 8

/** An element with its ancestors. */
export interface Located {
  readonly element: ElementHandle
  readonly parent?: Located
}

/** What one pass over a document finds. */
export interface Outline {
  readonly root: Located
  /** In the order of their depth. */
  readonly signatures: readonly Located[]
  readonly byId: ReadonlyMap<string, readonly Located[]>
}

export const idOf = ({ attributes }: ElementHandle): string | undefined =>
  attributes.find(({ local }) => ID_NAME.test(local))?.value

/** The element and all that it holds, each with its depth. */
export function* descendants(root: ElementHandle): Generator<[Located, number]> {
  let open: Located | undefined = { element: root }
  yield [open, 1]
  for (const reader = root.open(); open; ) {
    const isStart = reader.nextChild()
    open = isStart ? { element: new ElementHandle(reader), parent: open } : open.parent
    if (isStart) yield [open as Located, reader.depth]
  }
}

export function outlineOf(root: ElementHandle): Outline {
  const byDepth: Located[][] = []
  const byId = new Map<string, Located[]>()
  let top: Located | undefined
  for (const [located, depth] of descendants(root)) {
    const { element } = located
    top ??= located
    root.budget.spend(UNITS_PER_ELEMENT * (1 + element.attributes.length))
    if (element.is(DS, 'Signature')) {
      byDepth[depth] ??= []
      byDepth[depth].push(located)
    }
    const ids = element.attributes.flatMap(({ local, value }) => (ID_NAME.test(local) ? value : []))
    for (const id of new Set(ids)) append(byId, id, located)
  }
  return { root: top as Located, signatures: byDepth.flat(), byId }
}

/** The `xml:` attributes in force at an element. */
export function xmlAttributesAt(located: Located | undefined): Attribute[] {
  const found = new Map<string, Attribute>()
  for (let at = located; at; at = at.parent)
    for (const one of at.element.attributes)
      if (one.namespace === XML_NS && !found.has(one.local)) found.set(one.local, one)
  return [...found.values()]
}

const isWithin = (inner: Located | undefined, outer: Located): boolean =>
  inner !== undefined && (inner === outer || isWithin(inner.parent, outer))

const instructionsIn = (text: string): string[] =>
  [...text.matchAll(ASIDE)].flatMap(([, target, data]) =>
    target && target !== 'xml' ? `<?${target}${data && ' '}${data}?>` : [],
  )

/** The canonical form of an element, less a signature in it. With `isWhole`, that of its document. */
export function canonicalOf(target: Located, form: CanonicalForm, isWhole: boolean, signature?: Located): string {
  const { element, parent } = target
  let reader = element.open()
  const { source, leniency, budget } = reader
  if (signature && isWithin(signature, target)) {
    const rest = source.slice(element.start, signature.element.start) + source.slice(signature.element.end, element.end)
    reader = XmlReader.open(rest, leniency, NO_LIMITS, budget, element.mark.outerScope)
  }
  const xml = canonicalXml(reader, inForm(form, xmlAttributesAt(parent)))
  if (!isWhole) return xml
  return [...instructionsIn(source.slice(0, element.start)), xml, ...instructionsIn(source.slice(element.end))].join(
    '\n',
  )
}

function targetOf({ uri }: SignedReference, { root, byId }: Outline): Located {
  const [target, second] = uri === '' ? [root] : (uri.startsWith('#') && byId.get(uri.slice(1))) || []
  if (second) throw securityFault('InvalidSecurity', `Two elements have the id ${shorten(uri.slice(1))}`)
  if (target) return target
  throw securityFault('InvalidSecurity', `The signature refers to ${shorten(uri)}, which is not in the document`)
}

/** Gives the one element that a signature signs, in the canonical form whose digest was right. */
export function verifyEnveloped(
  outline: Outline,
  located: Located,
  acceptance: Acceptance,
): { xml: string; target: Located; signature: Signature } {
  const signature = checkSignature(located.element, { ...acceptance, inherited: xmlAttributesAt(located) })
  const all = signature.references.map((reference) => ({ reference, target: targetOf(reference, outline) }))
  // Many signatures also cover their own KeyInfo, or properties.
  const [signed, ...others] = all.filter(({ target }) => !isWithin(target, located))
  if (!signed || others.length > 0)
    throw securityFault('InvalidSecurity', 'The signature must sign exactly one element')
  if (!isWithin(located, signed.target) && located.parent !== signed.target.parent)
    throw securityFault('InvalidSecurity', `The signed ${shorten(signed.target.element.local)} is not in its place`)
  const texts = all.map(({ reference, target }) => {
    const { form, uri, isEnveloped } = reference
    const xml = canonicalOf(target, form, uri === '', isEnveloped && target !== located ? located : undefined)
    checkDigest(xml, reference)
    return xml
  })
  return { xml: texts[all.indexOf(signed)], target: signed.target, signature }
}
