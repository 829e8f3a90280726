import { Mismatch } from '../../codec/index.js'
import { ADDRESSING_NAMESPACES } from '../../contract/index.js'
import { declaration, type ElementHandle, type QName, takeElement } from '../../xml/index.js'

/** Each copy declares the namespaces that it uses, so a few bytes could stand for very many. */
const LONGEST_PARAMETERS = 256 * 1024

/** The header blocks that a message to an endpoint reference must carry. Throws a mismatch if they are too long. */
export function referenceParametersOf(reference: ElementHandle): (QName & { xml: string })[] {
  const w3c = ADDRESSING_NAMESPACES['1.0']
  const blocks = []
  let length = 0
  for (const holder of reference.elements()) {
    if (holder.namespace !== reference.namespace || !/^Reference(Parameters|Properties)$/.test(holder.local)) continue
    for (const parameter of holder.elements()) {
      let xml = takeElement(parameter.open())
      if (reference.namespace === w3c && parameter.attribute('IsReferenceParameter', w3c) === undefined) {
        const prefix = `wsa${xml.includes('xmlns:wsa') ? crypto.randomUUID().slice(0, 8) : ''}`
        xml = xml.replace(/[\s/>]/, `${declaration(prefix, w3c)} ${prefix}:IsReferenceParameter="true"$&`)
      }
      length += xml.length
      if (length > LONGEST_PARAMETERS)
        throw new Mismatch(`The reference parameters exceed ${LONGEST_PARAMETERS} characters`)
      blocks.push({ namespace: parameter.namespace, local: parameter.local, xml })
    }
  }
  return blocks
}
