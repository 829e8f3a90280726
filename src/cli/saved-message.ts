import { isSoapFault, NO_LIMITS, ValidationError } from '../base/index.js'
import type { BoundPort } from '../client/index.js'
import { OperationRouter } from '../server/index.js'
import { dialectOf, Envelope, OWN_MESSAGE, readAddressing, type SoapOperation } from '../soap/index.js'
import { decodeDocument, XmlError, XmlReader } from '../xml/index.js'

/** The Body's first element in an envelope, a Body or a Body's content, and the action that an envelope names. */
function openingOf(xml: Uint8Array): { first?: XmlReader; action?: string } {
  const text = decodeDocument(xml)
  const root = XmlReader.open(text, { controlReferences: true, leadingSpace: true }, NO_LIMITS)
  if (!dialectOf(root.namespace)) return { first: root }
  if (root.local !== 'Envelope') return { first: root.nextChild() ? root : undefined }
  const envelope = new Envelope({ text }, OWN_MESSAGE)
  return { action: readAddressing(envelope)?.values.Action, first: envelope.peekBody() }
}

/**
 * The operation that a saved message calls, found as a server would find it. An operation that the user has named counts
 * whatever the Body holds, which then only picks among its overloads.
 */
export function operationOf(port: BoundPort, xml: Uint8Array, file: string, name?: string): SoapOperation {
  const named = name === undefined ? undefined : port.overloadsOf(name)
  if (named?.length === 1) return named[0]
  const source = file === '-' ? 'standard input' : file
  try {
    const { first, action } = openingOf(xml)
    const router = new OperationRouter(port.contract, port.chosen, port.codec)
    const addressed =
      action && router.operations.find(({ definition }) => router.actionsOf(definition).input === action)
    return router.route(first, { version: port.dialect.version, method: name ?? (addressed || undefined)?.name })
  } catch (error) {
    if (error instanceof XmlError) throw new ValidationError(`The XML in ${source} cannot be read: ${error.message}`)
    if (!isSoapFault(error)) throw error
    if (named) return named[0]
    throw new ValidationError(
      `The XML in ${source} does not show which operation it calls (${error.message}); name the operation after the WSDL`,
    )
  }
}
