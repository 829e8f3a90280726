import { append } from '../../base/index.js'
import { ENCODING_NS, WSDL_NS } from '../../codec/index.js'
import { type ContractModel, isDefinitions, type Operation, soapChild } from '../../contract/index.js'
import { isXsdNamespace } from '../../schema/index.js'
import { expandedName, type XmlElement } from '../../xml/index.js'
import { schemaNodes } from './contract-errors.js'
import { type Finding, finding } from './finding.js'
import { isLiteral, labelOf, type Subjects, stated, subjectsOf } from './subjects.js'

type Offender = XmlElement | { node: XmlElement }
type Rule = [problem: string, remedy: string, offenders: (subjects: Subjects) => readonly Offender[]]

const HTTP_TRANSPORT = 'http://schemas.xmlsoap.org/soap/http'

const lacks = (attribute: string) => (node: XmlElement) => !stated(node, attribute)
const nameOf = (node: XmlElement) => stated(node, 'name')
const hasNamespace = (node: XmlElement) => isLiteral(node) && stated(node, 'namespace') !== undefined
const soapBindings = ({ contract }: Subjects) =>
  contract.bindings.flatMap(({ node }) => soapChild(node, 'binding') ?? [])

function repeats<Item>(items: readonly Item[], keyOf: (item: Item) => string | undefined): Item[] {
  const seen = new Set<string | undefined>()
  return items.filter((item) => seen.size === seen.add(keyOf(item)).size)
}

/** The WSDL elements of a name that stand after one that may not come before them. */
function late(root: XmlElement, local: string, earlier: string[]): XmlElement[] {
  const own = root.children.filter(({ namespace }) => namespace === WSDL_NS)
  const end = own.findIndex((node) => node.local !== local && !earlier.includes(node.local))
  return end < 0 ? [] : own.slice(end).filter((node) => node.local === local)
}

function sameSignatures({ contract, documentBodies, rpcBodies }: Subjects): Offender[] {
  const requests = new Map<readonly Operation[], typeof rpcBodies>()
  for (const body of [...documentBodies, ...rpcBodies])
    if (body.direction === 'input') append(requests, body.operation.siblings(), body)
  return contract.bindings.flatMap(({ operations }) =>
    repeats(requests.get(operations) ?? [], ({ operation, node, parts: [part] }) => {
      if (operation.style === 'rpc')
        return expandedName({ namespace: stated(node, 'namespace') ?? '', local: operation.name })
      const element = part?.scope.resolve(stated(part, 'element') ?? '')
      return element?.local ? expandedName(element) : part && nameOf(part)
    }).map(({ operation }) => operation),
  )
}

/** WS-I Basic Profile 1.1. Each problem completes a sentence about the offending element. */
const RULES: Record<string, Rule> = {
  R2001: [
    'imports something that is no WSDL',
    'Use wsdl:import for WSDL documents only.',
    ({ imports }) => imports.filter(({ target }) => target && !isDefinitions(target)),
  ],
  R2002: [
    'brings in a schema with wsdl:import',
    'Use xsd:import, in a schema within wsdl:types.',
    ({ imports }) => imports.filter(({ target }) => target && isXsdNamespace(target.namespace)),
  ],
  R2003: [
    'stands outside a schema of wsdl:types',
    'Move the xsd:import into an xsd:schema within wsdl:types.',
    ({ roots }) =>
      roots
        .flatMap((root) => [
          ...root.children,
          ...root.children.flatMap((child) => (child.local === 'types' ? [] : child.children)),
          ...root.childrenNamed('types').flatMap((types) => types.children),
        ])
        .filter((node) => node.local === 'import' && isXsdNamespace(node.namespace)),
  ],
  R2005: [
    'names another namespace than the imported WSDL has',
    "Set namespace to that document's targetNamespace.",
    ({ imports }) =>
      imports.filter(
        ({ node, target }) =>
          target && isDefinitions(target) && stated(target, 'targetNamespace') !== stated(node, 'namespace'),
      ),
  ],
  R2007: [
    'has no location',
    'Give the location of the imported WSDL.',
    ({ imports }) => imports.filter(({ node }) => !stated(node, 'location')),
  ],
  R2022: [
    'comes after other WSDL elements',
    'Put wsdl:import before all but wsdl:documentation.',
    ({ roots }) => roots.flatMap((root) => late(root, 'import', ['documentation'])),
  ],
  R2023: [
    'comes after other WSDL elements',
    'Put wsdl:types before all but wsdl:documentation and wsdl:import.',
    ({ roots }) => roots.flatMap((root) => late(root, 'types', ['documentation', 'import'])),
  ],
  R2105: [
    'has no targetNamespace',
    'Give one to each schema that holds more than imports and annotations.',
    ({ roots }) =>
      roots
        .flatMap((root) => root.childrenNamed('types'))
        .flatMap((types) => types.children)
        .filter(
          (node) =>
            node.local === 'schema' && node.children.some(({ local }) => local !== 'import' && local !== 'annotation'),
        )
        .filter(lacks('targetNamespace')),
  ],
  R2110: [
    'derives from soapenc:Array',
    'Declare a sequence of an element with maxOccurs="unbounded".',
    ({ contract }) =>
      [...schemaNodes(contract, 'restriction'), ...schemaNodes(contract, 'extension')].filter((node) => {
        const base = node.scope.resolve(stated(node, 'base') ?? '')
        return base?.namespace === ENCODING_NS && base.local === 'Array'
      }),
  ],
  R2111: [
    'uses wsdl:arrayType',
    'Declare a sequence of an element with maxOccurs="unbounded".',
    ({ contract }) =>
      schemaNodes(contract, 'attribute').filter((node) => node.attribute('arrayType', WSDL_NS) !== undefined),
  ],
  R2201: [
    'lists several parts in a document-literal binding',
    'List one part, whose element wraps the others.',
    ({ documentBodies }) => documentBodies.filter(({ listed }) => listed && listed.length > 1),
  ],
  R2203: [
    'is in an rpc-literal body, and names no type',
    'Define the part with type, not element.',
    ({ rpcBodies }) => rpcBodies.flatMap(({ parts }) => parts).filter(lacks('type')),
  ],
  R2204: [
    'is in a document-literal body, and names no element',
    'Define the part with element, not type.',
    ({ documentBodies }) => documentBodies.flatMap(({ parts }) => parts).filter(lacks('element')),
  ],
  R2205: [
    'is a header or a fault, and names no element',
    'Define the part with element, not type.',
    ({ sideParts }) => sideParts.filter(lacks('element')),
  ],
  R2210: [
    'binds a message of several parts as document-literal',
    'Wrap the parts in one element, or name one in parts.',
    ({ documentBodies }) => documentBodies.filter(({ listed, parts }) => !listed && parts.length > 1),
  ],
  R2303: [
    'starts with an output',
    'Make it a request-response or one-way operation.',
    ({ portTypes }) =>
      portTypes
        .flatMap((node) => node.childrenNamed('operation'))
        .filter(
          (node) => node.children.find(({ local }) => local === 'input' || local === 'output')?.local === 'output',
        ),
  ],
  R2304: [
    'shares its name with another of its port type',
    'Give each operation its own name.',
    ({ portTypes }) => portTypes.flatMap((node) => repeats(node.childrenNamed('operation'), nameOf)),
  ],
  R2306: [
    'has both type and element',
    'Keep one of the two.',
    ({ contract }) =>
      contract.definitions
        .all('message')
        .flatMap(({ node }) => node.childrenNamed('part'))
        .filter((part) => stated(part, 'type') && stated(part, 'element')),
  ],
  R2401: [
    'is no SOAP binding',
    'Give it a soap:binding, or remove it with its ports.',
    ({ contract }) => contract.definitions.all('binding').filter(({ node }) => !soapChild(node, 'binding')),
  ],
  R2701: [
    'has no transport',
    `Add transport="${HTTP_TRANSPORT}".`,
    (subjects) => soapBindings(subjects).filter(lacks('transport')),
  ],
  R2702: [
    'has a transport other than HTTP',
    `Set transport="${HTTP_TRANSPORT}".`,
    (subjects) =>
      soapBindings(subjects).filter((node) => (stated(node, 'transport') || HTTP_TRANSPORT) !== HTTP_TRANSPORT),
  ],
  R2705: [
    'is neither all rpc-literal nor all document-literal',
    'Give all its operations one style, and use="literal".',
    ({ contract, extensions }) => {
      const bodies = extensions.filter(({ node }) => node.local === 'body' && !isLiteral(node))
      const encoded = new Set(bodies.map(({ operation }) => operation))
      return contract.bindings.filter(({ operations }) =>
        operations.some((operation) => operation.style !== operations[0].style || encoded.has(operation)),
      )
    },
  ],
  R2706: [
    'is not literal',
    'Set use="literal", and describe the XML in the schema.',
    ({ extensions }) => extensions.filter(({ node }) => !isLiteral(node)),
  ],
  R2710: [
    'has the same request element as another of its binding',
    'Give each operation its own request element.',
    sameSignatures,
  ],
  R2716: [
    'has a namespace in a document-literal binding',
    'Remove the attribute namespace.',
    ({ extensions }) =>
      extensions.filter(({ node, operation }) => operation.style === 'document' && hasNamespace(node)),
  ],
  R2717: [
    'has no absolute namespace in an rpc-literal binding',
    'Set namespace to an absolute URI.',
    ({ rpcBodies }) => rpcBodies.filter(({ node }) => !/^[a-z][a-z\d+.-]*:/i.test(stated(node, 'namespace') ?? '')),
  ],
  R2718: [
    'is in only one of a binding and its port type',
    'Give the binding the same operations as the port type.',
    ({ contract }) =>
      contract.bindings.flatMap(({ portTypeNode, operations }) =>
        portTypeNode
          ? [
              ...operations.filter(({ abstractNode }) => !abstractNode),
              ...portTypeNode
                .childrenNamed('operation')
                .filter((node) => !operations.some(({ abstractNode }) => abstractNode === node)),
            ]
          : [],
      ),
  ],
  R2721: [
    'has no name',
    'Give the soap:fault the name of its wsdl:fault.',
    ({ extensions }) => extensions.filter(({ node }) => node.local === 'fault' && !nameOf(node)),
  ],
  R2726: [
    'has a namespace in an rpc-literal binding',
    'Remove the attribute namespace from headers and faults.',
    ({ extensions }) =>
      extensions.filter(
        ({ node, operation }) => operation.style === 'rpc' && node.local !== 'body' && hasNamespace(node),
      ),
  ],
  R2754: [
    'has another name than its wsdl:fault',
    'Give the soap:fault the name of its wsdl:fault.',
    ({ operations }) =>
      operations
        .flatMap(({ node }) => node.childrenNamed('fault'))
        .flatMap((fault) => {
          const node = soapChild(fault, 'fault')
          return node && nameOf(node) && nameOf(node) !== nameOf(fault) ? [node] : []
        }),
  ],
}

export function departuresOf(contract: ContractModel): Finding[] {
  const subjects = subjectsOf(contract)
  return Object.entries(RULES).flatMap(([rule, [problem, remedy, offenders]]) =>
    offenders(subjects).map((offender) => {
      const node = 'node' in offender ? offender.node : offender
      return finding(rule, `${labelOf(node, contract)} ${problem}`, node.place, remedy)
    }),
  )
}
