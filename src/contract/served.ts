import type { XmlElement } from '../xml/index.js'
import type { ContractModel } from './contract.js'
import type { Port } from './model.js'
import type { Edit } from './rewrite.js'

function addressEdits({ node, addressNode }: Port, value: string): Edit[] {
  const references = node.children.filter(({ local }) => local === 'EndpointReference')
  return [
    ...(addressNode ? [{ node: addressNode, attribute: 'location', value }] : []),
    ...references
      .flatMap((reference) => reference.childrenNamed('Address'))
      .map((one) => ({ node: one, content: value })),
  ]
}

/** What makes a contract name no address but ours, so that no client of ours calls the vendor by mistake. */
export function servingEdits(
  { definitions, documents }: ContractModel,
  served: readonly Port[],
  address: string | ((port: Port) => string) | undefined,
): Edit[] {
  const isServed = (node: XmlElement): boolean => served.some((port) => port.node === node)
  const unserved = definitions.all('service').flatMap(({ node }) => {
    const ports = node.childrenNamed('port')
    return ports.some(isServed) ? ports.filter((port) => !isServed(port)) : node
  })
  // The contract has loaded without these, so a client can do without them too.
  const deadLinks = documents.flatMap(({ links }) => links).filter(({ failure }) => failure)
  return [
    ...(address
      ? served.flatMap((port) => addressEdits(port, typeof address === 'string' ? address : address(port)))
      : []),
    ...unserved.map((node) => ({ node })),
    ...deadLinks.map(({ node, attribute }) => (node.local === 'import' ? { node, attribute } : { node })),
  ]
}
