// Loads a WSDL or a schema with all that it imports and includes, and gives each schema its namespace.
// A failed import is only noted here; `readContract` decides whether the contract can do without it.
import { ContractError, type Limits, memoize, messageOf, overLimit, TransportError, Warnings } from '../base/index.js'
import { WSDL_NS } from '../codec/index.js'
import { isXsdNamespace, type SchemaSource, throwContractError } from '../schema/index.js'
import { decodeDocument, parseTree, type XmlElement, XmlError } from '../xml/index.js'
import { isBuiltIn, WELL_KNOWN } from './well-known.js'

export interface Fetched {
  readonly content: string | Uint8Array
  readonly charset?: string
  /** Where it really was, after redirects. */
  readonly location?: string
}

/** All input of a contract goes through this. */
export interface Loader {
  /** The location that `reference` means in the document at `base`. Throws if that may not be followed. */
  resolve(reference: string, base: string): string
  load(location: string): Promise<Fetched>
}

/** An import, include or redefine that names a location. */
export interface Link {
  readonly node: XmlElement
  readonly attribute: string
  /** One of these two is there once the contract is loaded. */
  target?: ContractDocument
  failure?: ContractError
}

export interface ContractDocument {
  readonly location: string
  readonly root: XmlElement
  readonly links: Link[]
}

const WSDL_2_NS = /^http:\/\/www\.w3\.org\/(ns|200\d\/\d\d)\/wsdl$/
// A comment must end at its first `-->`, or each one doubles the ways to fail.
const HTML_START = /^\s*(<\?xml[^>]*>\s*)?(<!--((?!-->).)*-->\s*)*<(!doctype\s+html|html|head|body)\b/is
const PARALLEL_LOADS = 8
/** A schema without a namespace of its own is declared anew in each namespace that includes it. */
const MOST_REPEATED_DECLARATIONS = 500_000

const isSchema = (node: XmlElement): boolean => node.local === 'schema' && isXsdNamespace(node.namespace)
export const isDefinitions = (node: XmlElement): boolean => node.local === 'definitions' && node.namespace === WSDL_NS

/** The `xsd:schema` elements of a document, also one that stands outside `types`. */
export function schemasIn(root: XmlElement): XmlElement[] {
  if (isSchema(root)) return [root]
  return root.children.flatMap((child) => (child.local === 'types' ? child.children : child)).filter(isSchema)
}

/** A tail for an error message, where the location looks like a service's own address and not its WSDL's. */
export const wsdlHint = (location: string): string =>
  /^https?:[^?]*$/i.test(location) && !/(wsdl|xsd|xml)$/i.test(location) ? '; the address may lack ?wsdl' : ''

const rewriteHint = (cause: unknown): string =>
  cause instanceof TransportError && cause.code !== 'limit' && !cause.message.includes('rewriteUrl')
    ? '; the option rewriteUrl can name another address for it, or a file'
    : ''

function parseDocument({ content, charset }: Fetched, location: string, limits: Limits): ContractDocument {
  const refuse = (problem: string, line?: number): never => {
    throw new ContractError(problem, { file: location, line })
  }
  const start = typeof content === 'string' ? content.slice(0, 4000) : Buffer.from(content.subarray(0, 4000)).toString()
  if (HTML_START.test(start)) {
    const title = /<title[^>]*>([^<]{1,100})/i.exec(start)?.[1].trim()
    refuse(
      `this is an HTML page${title ? ` (${JSON.stringify(title)})` : ''}, not a WSDL or a schema; it may be a sign-in page, or the address may lack ?wsdl`,
    )
  }
  let root: XmlElement
  try {
    const text = typeof content === 'string' ? content : decodeDocument(content, charset, new Warnings())
    root = parseTree(text, location, limits, WELL_KNOWN.usualPrefixes)
  } catch (error) {
    if (!(error instanceof XmlError)) throw error
    return refuse(`this cannot be read as XML: ${error.problem}${wsdlHint(location)}`, error.line)
  }
  if (WSDL_2_NS.test(root.namespace))
    refuse('this is WSDL 2.0, and only WSDL 1.1 is supported; most servers offer both')
  if (!isDefinitions(root) && !isSchema(root)) {
    refuse(
      `this is not a WSDL or a schema: its root is <${root.local}> in the namespace "${root.namespace}"${wsdlHint(location)}`,
      root.place.line,
    )
  }
  return { location, root, links: linksIn(root) }
}

const importsAndIncludesIn = memoize((parent: XmlElement) => parent.childrenAmong(['import', 'include', 'redefine']))

function linksIn(root: XmlElement): Link[] {
  const types = isSchema(root) ? [] : root.children.filter((child) => child.local === 'types')
  return [...new Set([root, ...types, ...schemasIn(root)])]
    .flatMap(importsAndIncludesIn)
    .map((node) => ({
      node,
      attribute: node.attribute('schemaLocation') === undefined ? 'location' : 'schemaLocation',
    }))
    .filter(({ node, attribute }) => {
      const location = node.attribute(attribute)?.trim()
      return location && !isBuiltIn(node.attribute('namespace') ?? '', location)
    })
}

/**
 * Loads a document and all that it reaches, the entry first. A link that cannot be loaded keeps its failure.
 * Entries that share `loads` share the documents that they both reach.
 */
export async function loadDocuments(
  entry: string,
  loader: Loader,
  limits: Limits,
  loads = new Map<string, Promise<ContractDocument>>(),
): Promise<ContractDocument[]> {
  function load(location: string): Promise<ContractDocument> {
    if (!loads.has(location) && loads.size >= limits.documents) {
      throw new ContractError(overLimit('the number of documents', 'documents', limits), { file: entry })
    }
    const loading =
      loads.get(location) ??
      loader.load(location).then((fetched) => parseDocument(fetched, fetched.location ?? location, limits))
    loads.set(location, loading)
    return loading
  }

  async function follow(link: Link): Promise<void> {
    const { node, attribute } = link
    const reference = (node.attribute(attribute) as string).trim()
    const failure = (cause: unknown): ContractError =>
      new ContractError(
        `the ${node.local} of ${reference} failed: ${messageOf(cause)}${rewriteHint(cause)}`,
        node.place,
        { cause },
      )
    let location: string
    try {
      location = loader.resolve(reference, node.document.location)
    } catch (error) {
      throw failure(error)
    }
    await load(location).then(
      (target) => Object.assign(link, { target }),
      (error) => Object.assign(link, { failure: failure(error) }),
    )
  }

  const documents = new Set([await load(entry)])
  for (const { links } of documents) {
    for (let start = 0; start < links.length; start += PARALLEL_LOADS) {
      await Promise.all(links.slice(start, start + PARALLEL_LOADS).map(follow))
    }
    for (const { target } of links) if (target) documents.add(target)
  }
  return [...documents]
}

/** Each schema with the namespace of its components, after all that it includes or redefines. */
export function schemaSourcesOf(documents: readonly ContractDocument[]): SchemaSource[] {
  const targets = new Map(documents.flatMap(({ links }) => links.map(({ node, target }) => [node, target])))
  const includedBy = (schema: XmlElement): XmlElement[] =>
    importsAndIncludesIn(schema)
      .flatMap((node) => (node.local !== 'import' && targets.get(node)?.root) || [])
      .filter(isSchema)
  const sources: SchemaSource[] = []
  const visited = new Map<XmlElement, Set<string>>()
  let repeated = 0
  function visit(node: XmlElement, host: string): void {
    const namespace = node.attribute('targetNamespace')?.trim() || host
    const namespaces = visited.get(node) ?? new Set()
    if (namespaces.has(namespace)) return
    if (namespaces.size > 0) repeated += node.children.length
    if (repeated > MOST_REPEATED_DECLARATIONS) {
      const problem = `this schema is included into so many namespaces that it adds more than ${MOST_REPEATED_DECLARATIONS} declarations`
      throwContractError(node, problem)
    }
    visited.set(node, namespaces.add(namespace))
    for (const included of includedBy(node)) visit(included, namespace)
    sources.push({ node, namespace })
  }
  const schemas = documents.flatMap(({ root }) => schemasIn(root))
  const imported = new Set([...targets].map(([node, target]) => node.local === 'import' && target?.root))
  const included = new Set(schemas.flatMap(includedBy))
  for (const schema of schemas) if (imported.has(schema) || !included.has(schema)) visit(schema, '')
  for (const schema of schemas) if (!visited.has(schema)) visit(schema, '')
  return sources
}
