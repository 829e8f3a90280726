import { type ContractModel, extensionsOf, isDefinitions, type Operation, soapChild } from '../../contract/index.js'
import { wordsOf } from '../../schema/index.js'
import type { XmlElement } from '../../xml/index.js'

export const stated = (node: XmlElement | undefined, attribute: string): string | undefined =>
  node?.attribute(attribute)?.trim()

export const isLiteral = (node: XmlElement): boolean => (stated(node, 'use') ?? 'literal') === 'literal'

const DIRECTIONS = ['input', 'output']

function literalBodies(contract: ContractModel, operation: Operation) {
  return DIRECTIONS.flatMap((direction) => {
    const bound = operation.node.child(direction)
    const abstract = operation.abstractNode?.child(direction)
    const message = abstract && contract.definitions.find('message', abstract, 'message')
    const attached = extensionsOf(bound, 'content').map((content) => stated(content, 'part'))
    const all = message?.node.childrenNamed('part').filter((part) => !attached.includes(stated(part, 'name'))) ?? []
    return extensionsOf(bound, 'body')
      .filter(isLiteral)
      .map((node) => {
        const listed = stated(node, 'parts') === undefined ? undefined : wordsOf(stated(node, 'parts'))
        const parts = all.filter((part) => listed?.includes(stated(part, 'name') ?? '') ?? true)
        return { node, operation, direction, listed, parts }
      })
  })
}

/** The profile's rules are about the binding, which may leave a fault of the port type out. */
function boundFaults({ node, abstractNode }: Operation): XmlElement[] {
  const bound = node
    .childrenNamed('fault')
    .map((fault) => stated(fault, 'name') ?? stated(soapChild(fault, 'fault'), 'name'))
  return abstractNode?.childrenNamed('fault').filter((fault) => bound.includes(stated(fault, 'name'))) ?? []
}

/** Names an element for a reader, with the nearest named one round it, since a whole WSDL may stand on one line. */
export function labelOf(node: XmlElement, { documents }: ContractModel): string {
  let owner = ''
  let outer = documents.find(({ root }) => root.document === node.document)?.root
  while (outer) {
    outer = outer.children.findLast(({ start }) => start <= node.start)
    if (!outer || outer === node) break
    const name = stated(outer, 'name')
    if (name && ![...DIRECTIONS, 'fault'].includes(outer.local)) owner = `of the ${outer.local} ${name}`
  }
  return [`the <${node.local}>`, stated(node, 'name'), owner].filter(Boolean).join(' ')
}

/** The nodes of a contract that the profile's rules speak of. */
export function subjectsOf(contract: ContractModel) {
  const operations = contract.bindings.flatMap((binding) => binding.operations)
  const bodies = operations.flatMap((operation) => literalBodies(contract, operation))
  const extensions = operations.flatMap((operation) => {
    const within = (local: string) => operation.node.children.flatMap((child) => extensionsOf(child, local))
    const headerFaults = within('header').flatMap((header) => header.childrenNamed('headerfault'))
    return [...within('body'), ...within('header'), ...headerFaults, ...within('fault')].map((node) => ({
      node,
      operation,
    }))
  })
  const wsdls = contract.documents.filter(({ root }) => isDefinitions(root))
  return {
    contract,
    operations,
    extensions,
    roots: wsdls.map(({ root }) => root),
    imports: wsdls.flatMap(({ root, links }) =>
      root
        .childrenNamed('import')
        .map((node) => ({ node, target: links.find((link) => link.node === node)?.target?.root })),
    ),
    portTypes: contract.definitions.all('portType').map(({ node }) => node),
    documentBodies: bodies.filter(({ operation }) => operation.style === 'document'),
    rpcBodies: bodies.filter(({ operation }) => operation.style === 'rpc'),
    /** The parts that headers and faults carry. */
    sideParts: [
      ...extensions.filter(({ node }) => node.local.startsWith('header')).map(({ node }) => node),
      ...operations.flatMap(boundFaults),
    ].flatMap((node) => {
      const parts = contract.definitions.find('message', node, 'message')?.node.childrenNamed('part') ?? []
      return parts.filter((part) => node.local === 'fault' || stated(part, 'name') === stated(node, 'part'))
    }),
  }
}

export type Subjects = ReturnType<typeof subjectsOf>
