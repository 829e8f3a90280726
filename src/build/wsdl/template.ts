import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { create } from 'xmlbuilder2'
import { ContractError, DEFAULT_LIMITS, messageOf, ownCodeFolder, suggestion } from '../../base/index.js'
import { BINDING_NAMESPACES } from '../../contract/index.js'
import { readXmlFile } from '../../transport/index.js'
import { parseTree, XMLNS_NS } from '../../xml/index.js'
import { asAttribute, asText } from '../xml-text.js'

export type XmlBuilder = ReturnType<typeof create>

/**
 * What a template can name. Text stands for `{{name}}`; an attribute whose value is `undefined`, and an element whose
 * text comes out empty, are left out. An element with `castile:each` is written for each entry of a list, and one
 * with `castile:content` is filled by a function.
 */
export interface TemplateValues {
  [name: string]: string | undefined | TemplateValues[] | ((element: XmlBuilder) => void)
}

interface TemplateNode {
  nodeType: number
  nodeName: string
  localName: string
  namespaceURI: string | null
  textContent: string | null
  attributes: Iterable<{ name: string; namespaceURI: string | null; value: string }>
  childNodes: Iterable<TemplateNode>
  getAttribute(name: string): string | null
}

const ELEMENT_NODE = 1
const EACH = 'castile:each'
const CONTENT = 'castile:content'
const PLACEHOLDER = /\{\{(\w+)\}\}/g
const { '1.1': SOAP_11_BINDING, '1.2': SOAP_12_BINDING } = BINDING_NAMESPACES

/** A file in `folder` replaces our own of the same name. */
export function renderTemplate(
  fileName: string,
  scope: TemplateValues,
  folder: string | undefined,
  finish: (root: XmlBuilder) => void,
): string {
  if (folder !== undefined && !existsSync(folder))
    throw new ContractError('there is no such folder of templates', { file: folder })
  const file =
    folder !== undefined && existsSync(join(folder, fileName))
      ? join(folder, fileName)
      : fileURLToPath(new URL(`../wsdl-templates/${fileName}`, ownCodeFolder()))
  const document = create({ version: '1.0', encoding: 'UTF-8' })
  try {
    const text = readXmlFile(file)
    // xmlbuilder2 would mend broken XML without a word.
    parseTree(text, file, DEFAULT_LIMITS)
    render(create(text).root().node as unknown as TemplateNode, document, scope)
  } catch (cause) {
    throw cause instanceof ContractError ? cause : new ContractError(messageOf(cause), { file }, { cause })
  }
  finish(document.root())
  return `${document.end({ prettyPrint: true })}\n`
}

function lookUp(scope: TemplateValues, name: string): TemplateValues[string] {
  if (Object.hasOwn(scope, name)) return scope[name]
  throw new Error(`the template names ${name}, which is unknown there${suggestion(name, Object.keys(scope))}`)
}

function fill(text: string, scope: TemplateValues): string | undefined {
  let isComplete = true
  const filled = text.replace(PLACEHOLDER, (_, name: string) => {
    const value = lookUp(scope, name)
    if (value !== undefined && typeof value !== 'string') throw new Error(`${name} is not text`)
    isComplete &&= value !== undefined
    return value ?? ''
  })
  return isComplete || filled ? filled : undefined
}

function render(node: TemplateNode, parent: XmlBuilder, scope: TemplateValues): void {
  const list = node.getAttribute(EACH)
  const entries = list ? lookUp(scope, list) : [{}]
  if (!Array.isArray(entries)) throw new Error(`${list} is not a list`)
  for (const entry of entries) renderOnce(node, parent, { ...scope, ...entry })
}

function renderOnce(node: TemplateNode, parent: XmlBuilder, scope: TemplateValues): void {
  const children = [...node.childNodes].filter(({ nodeType }) => nodeType === ELEMENT_NODE)
  const written = children.length === 0 ? node.textContent?.trim() : undefined
  const text = written && fill(written, scope)
  if (written && !text) return

  // The two versions' bindings differ only in their namespace, so a template describes one.
  const isSoap12 = node.namespaceURI === SOAP_11_BINDING && scope.soapVersion === '1.2'
  // Declared only when it is used: gSOAP speaks SOAP 1.2 to any service whose WSDL names this namespace.
  if (isSoap12) parent.root().att(XMLNS_NS, 'xmlns:soap12', SOAP_12_BINDING)
  const element = isSoap12
    ? parent.ele(SOAP_12_BINDING, `soap12:${node.localName}`)
    : parent.ele(node.namespaceURI, node.nodeName)
  for (const { name, namespaceURI, value } of node.attributes) {
    const filled = name === EACH || name === CONTENT ? undefined : fill(value, scope)
    if (filled !== undefined) element.att(namespaceURI, name, asAttribute(filled))
  }
  if (text) element.txt(asText(text))
  for (const child of children) render(child, element, scope)
  const content = node.getAttribute(CONTENT)
  if (!content) return
  const write = lookUp(scope, content)
  if (typeof write !== 'function') throw new Error(`${content} is not content`)
  write(element)
}
