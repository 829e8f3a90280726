import { setOwn } from '../../base/index.js'
import { isXsiNamespace } from '../../schema/index.js'
import { type Attribute, isTrueText, type XmlReader } from '../../xml/index.js'
import type { Shape } from '../model/shape.js'
import { ENCODING_12_NS, isEncodingNamespace, isEnvelopeNamespace } from '../namespaces.js'

/** What an element's attributes say about how to read it, as opposed to its data. */
export interface Markers {
  isNil: boolean
  /** The text of `xsi:nil`, where it is a boolean in capitals. */
  oddNil?: string
  type?: string
  /** The attributes of the SOAP encoding, by local name. */
  encoding?: Record<string, string | undefined>
  /** An `href` or `id` that the type does not declare as its own. */
  href?: string
  id?: string
}

export const NO_MARKERS: Readonly<Markers> = { isNil: false }

export const isProtocolAttribute = ({ namespace }: Attribute): boolean =>
  namespace !== '' && (isXsiNamespace(namespace) || isEncodingNamespace(namespace) || isEnvelopeNamespace(namespace))

/** Whether an attribute says something of the value, and not of how to read it. */
export function isData(attribute: Attribute, markers: Readonly<Markers>): boolean {
  const { namespace, local } = attribute
  if (namespace === '') return !((local === 'id' || local === 'href') && markers[local] !== undefined)
  return !isProtocolAttribute(attribute)
}

const declares = (shape: Shape, local: string): boolean =>
  shape.kind === 'record' && shape.layout.attributes.some(({ use }) => use.name.local === local)

/** Without `hasReferences`, an `id` and an `href` are data. */
export function readMarkers(reader: XmlReader, shape: Shape, hasReferences = true): Markers {
  const markers: Markers = {
    isNil: false,
    oddNil: undefined,
    type: undefined,
    encoding: undefined,
    href: undefined,
    id: undefined,
  }
  for (const { namespace, local, value } of reader.attributes) {
    if (namespace === '') {
      if (hasReferences && (local === 'href' || local === 'id') && !declares(shape, local)) markers[local] = value
    } else if (isXsiNamespace(namespace)) {
      if (local === 'type') markers.type = value
      else if (local === 'nil' || local === 'null') {
        const isWellSpelt = isTrueText(value)
        markers.isNil = isWellSpelt || isTrueText(value.toLowerCase())
        if (markers.isNil && !isWellSpelt) markers.oddNil = value
      }
    } else if (hasReferences && namespace === ENCODING_12_NS && local === 'ref')
      markers.href = value.replace(/^#?/, '#')
    else if (namespace === ENCODING_12_NS && local === 'id') markers.id = value
    else if (isEncodingNamespace(namespace)) {
      markers.encoding ??= {}
      setOwn(markers.encoding, local, value)
    }
  }
  return markers
}
