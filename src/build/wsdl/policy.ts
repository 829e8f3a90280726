import type { ServiceOptions } from '../../base/index.js'
import { WSDL_NS } from '../../codec/index.js'
import { MTOM_POLICY_NS, POLICY_NS, WSAM_NS, WSAP_NS } from '../../contract/index.js'
import { WSU } from '../../soap/index.js'
import { XMLNS_NS } from '../../xml/index.js'
import type { WireService } from '../wire/service.js'
import { asAttribute } from '../xml-text.js'
import { childrenOf, elementOf, nameOf, operationsIn } from './elements.js'
import type { XmlBuilder } from './template.js'

const POLICY_ID = 'ServicePolicy'

/** WSDL's schema wants extensions before its own elements, documentation aside. */
function addExtension(parent: XmlBuilder, name: string): XmlBuilder {
  const added = parent.ele(POLICY_NS, name)
  const next = parent.find(
    (child) => elementOf(child).namespaceURI === WSDL_NS && elementOf(child).localName !== 'documentation',
  )
  if (next) parent.node.insertBefore(added.node, next.node)
  return added
}

/** Works on the finished document, so that a user's own template states the policy too. */
export function writePolicy(root: XmlBuilder, { conventions, operations }: WireService): void {
  const { addressing, mtom } = conventions
  if (addressing || mtom) writeAssertions(root, conventions)
  const abstracts = operationsIn(root, 'portType')
  const state = (message: XmlBuilder | undefined, action: string | undefined): void => {
    if (!action) return
    root.att(XMLNS_NS, 'xmlns:wsam', WSAM_NS)
    message?.att(WSAM_NS, 'wsam:Action', asAttribute(action))
  }
  // Some clients, such as zeep, read no policy and go by these attributes.
  for (const { stem, input, output, faults, isActionStated } of operations) {
    for (const operation of addressing || isActionStated ? (abstracts.get(stem) ?? []) : []) {
      state(childrenOf(operation, 'input')[0], input.action)
      state(childrenOf(operation, 'output')[0], output?.action)
      for (const fault of childrenOf(operation, 'fault'))
        state(fault, faults.find(({ name }) => name === nameOf(fault))?.action)
    }
  }
}

function writeAssertions(root: XmlBuilder, { addressing, mtom }: ServiceOptions): void {
  root.att(XMLNS_NS, 'xmlns:wsp', POLICY_NS).att(XMLNS_NS, 'xmlns:wsu', WSU)
  const policy = addExtension(root, 'wsp:Policy').att(WSU, 'wsu:Id', POLICY_ID)
  for (const binding of childrenOf(root, 'binding'))
    addExtension(binding, 'wsp:PolicyReference').att('URI', `#${POLICY_ID}`)
  if (mtom) policy.ele(MTOM_POLICY_NS, 'wsoma:OptimizedMimeSerialization')
  if (!addressing) return
  root.att(XMLNS_NS, 'xmlns:wsam', WSAM_NS)
  if (addressing === '2004') policy.ele(WSAP_NS, 'wsap:UsingAddressing')
  else policy.ele(WSAM_NS, 'wsam:Addressing').ele(POLICY_NS, 'wsp:Policy').ele(WSAM_NS, 'wsam:AnonymousResponses')
}
