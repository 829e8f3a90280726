import { isSoapFault, ValidationError } from '../../base/index.js'
import { ElementHandle, parseExpandedName, XmlError, XmlReader } from '../../xml/index.js'
import { descendants, idOf, type Located } from '../dsig/enveloped.js'

/** The root of a well-formed document. */
export function openDocument(text: string): ElementHandle {
  const reader = XmlReader.open(text)
  const root = new ElementHandle(reader)
  reader.skip()
  reader.finish()
  return root
}

/** Whether an element is what the option `element` names: `local`, `{namespace}local` or `#id`. */
function isNamed(element: ElementHandle, name: string): boolean {
  if (name.startsWith('#')) return idOf(element) === name.slice(1)
  const { namespace, local } = parseExpandedName(name)
  return element.local === local && (!name.startsWith('{') || element.namespace === namespace)
}

export function elementNamed(root: ElementHandle, name: string): Located {
  let found: Located | undefined
  for (const [located] of descendants(root)) {
    if (!isNamed(located.element, name)) continue
    const advice = name.startsWith('#') ? '' : "; the option element can name one by its id, as '#id'"
    if (found) throw new ValidationError(`The document has more than one ${name}${advice}`)
    found = located
  }
  if (!found) throw new ValidationError(`The document has no element ${name}`)
  return found
}

/** A document has no sender to give a SOAP fault to. */
export function asDocumentError(error: unknown): unknown {
  if (error instanceof XmlError) return new ValidationError(`The document cannot be read: ${error.message}`)
  if (!isSoapFault(error) || error.status !== undefined) return error
  if (error.subcodes[0]?.endsWith('}FailedCheck'))
    return new ValidationError('The signature does not fit: the document was changed after it was signed')
  return new ValidationError(error.message + (/sha1 is not/.test(error.message) ? ' (option allowSha1)' : ''))
}
