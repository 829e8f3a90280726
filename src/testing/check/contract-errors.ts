import { ContractError } from '../../base/index.js'
import { codecOf } from '../../codec/index.js'
import { type ContractModel, schemasIn } from '../../contract/index.js'
import { compilePattern, type Type } from '../../schema/index.js'
import { soapOperationOf } from '../../soap/index.js'
import type { XmlElement } from '../../xml/index.js'
import { type Finding, finding, findingOf } from './finding.js'

const descendants = (node: XmlElement): XmlElement[] =>
  node.children.flatMap((child) => (child.local === 'annotation' ? [] : [child, ...descendants(child)]))

export const schemaNodes = ({ documents }: ContractModel, local: string): XmlElement[] =>
  documents
    .flatMap(({ root }) => schemasIn(root))
    .flatMap((schema) =>
      descendants(schema).filter((node) => node.local === local && node.namespace === schema.namespace),
    )

const DEFINE = 'Define it, import the document that does, or correct the name.'

function undefinedNames({ definitions, unresolved }: ContractModel): Finding[] {
  const missing = (kind: string, attribute: string, nodes: XmlElement[]) =>
    nodes
      .filter((node) => node.attribute(attribute) !== undefined && !definitions.find(kind, node, attribute))
      .map((node) => ({ space: kind, name: node.attribute(attribute), node }))
  const nodesOf = (kind: string) => definitions.all(kind).map(({ node }) => node)
  return [
    ...unresolved(),
    ...missing('binding', 'binding', nodesOf('service').flatMap(descendants)),
    ...missing('portType', 'type', nodesOf('binding')),
    ...missing('message', 'message', [...nodesOf('portType'), ...nodesOf('binding')].flatMap(descendants)),
  ].map((one) => {
    const problem = 'isGuessed' in one && one.isGuessed ? 'has a prefix that is not declared' : 'is defined nowhere'
    return finding('unresolved', `the ${one.space} ${one.name} ${problem}`, one.node.place, DEFINE)
  })
}

function brokenOperations({ bindings, schemas }: ContractModel): Finding[] {
  return bindings
    .flatMap(({ operations }) => operations)
    .flatMap((definition) => {
      const { input, output } = soapOperationOf(codecOf(schemas), definition)
      return [input, output, definition.faults].flatMap((prepare) => {
        try {
          prepare?.()
          return []
        } catch (error) {
          if (!(error instanceof ContractError)) throw error
          return findingOf('operation', error, `Correct this; until then ${definition.name} cannot be called.`)
        }
      })
    })
}

/** A schema's declarations are parsed when something needs them. In a WSDL, the operations say which are needed. */
function brokenDeclarations({ schemas, isWsdl }: ContractModel): Finding[] {
  if (isWsdl) return []
  const codec = codecOf(schemas)
  const seen = new Set<Type | undefined>([undefined])
  const pending = [
    ...schemas.declared('element').map(
      ({ name }) =>
        () =>
          schemas.element(name)?.type(),
    ),
    ...schemas.declared('type').map(
      ({ name }) =>
        () =>
          schemas.type(name),
    ),
  ]
  const findings: Finding[] = []
  for (const typeOf of pending) {
    try {
      const type = typeOf()
      if (seen.has(type) || type?.kind !== 'complex') continue
      seen.add(type)
      for (const { element } of codec.layoutOf(type).members) pending.push(element.type)
    } catch (error) {
      if (!(error instanceof ContractError)) throw error
      // An undefined name has a finding of its own.
      if (!error.message.endsWith('is defined nowhere'))
        findings.push(findingOf('schema', error, 'Correct this; until then no document can use it.'))
    }
  }
  return findings
}

/** What is wrong with a contract under any profile. */
export function contractErrorsOf(contract: ContractModel): Finding[] {
  const links = contract.documents
    .flatMap((document) => document.links)
    .flatMap(({ failure }) => (failure ? findingOf('link', failure, 'Correct the location, or remove it.') : []))
  const patterns = schemaNodes(contract, 'pattern')
    .filter((node) => !compilePattern(node.attribute('value') ?? ''))
    .map((node) =>
      finding(
        'pattern',
        `the pattern ${node.attribute('value')} does not compile`,
        node.place,
        "Write it in XML Schema's syntax for regular expressions.",
      ),
    )
  return [
    ...links,
    ...undefinedNames(contract),
    ...brokenOperations(contract),
    ...brokenDeclarations(contract),
    ...patterns,
  ]
}
