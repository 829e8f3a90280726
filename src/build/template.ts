import { readFileSync } from 'node:fs'
import { create } from 'xmlbuilder2'
import { asAttribute, asText } from './xml-text.js'

export type XmlBuilder = ReturnType<typeof create>
type Values = Record<string, string | undefined>

export interface TemplateData {
  /** What each `{{name}}` stands for. An element whose text comes out empty is left out. */
  values: Values
  /** An element with `castile:each="name"` is written once for each entry of that list. */
  lists: Record<string, Values[]>
  /** An element with `castile:content="name"` is filled by that function. */
  contents: Record<string, (element: XmlBuilder) => void>
}

interface TemplateNode {
  nodeType: number
  nodeName: string
  namespaceURI: string | null
  textContent: string | null
  attributes: Iterable<{ name: string; namespaceURI: string | null; value: string }>
  childNodes: Iterable<TemplateNode>
  getAttribute(name: string): string | null
}

const ELEMENT_NODE = 1
const EACH = 'castile:each'
const CONTENT = 'castile:content'

export function renderTemplate(fileName: string, data: TemplateData): string {
  const text = readFileSync(new URL(`../../wsdl-templates/${fileName}`, import.meta.url), 'utf8')
  const document = create({ version: '1.0', encoding: 'UTF-8' })
  render(create(text).root().node as unknown as TemplateNode, document, data)
  return `${document.end({ prettyPrint: true })}\n`
}

function render(node: TemplateNode, parent: XmlBuilder, data: TemplateData): void {
  const list = node.getAttribute(EACH)
  for (const entry of list ? (data.lists[list] ?? []) : [{}]) {
    renderOnce(node, parent, { ...data, values: { ...data.values, ...entry } })
  }
}

function renderOnce(node: TemplateNode, parent: XmlBuilder, data: TemplateData): void {
  const fill = (text: string) => text.replace(/\{\{(\w+)\}\}/g, (_, name: string) => data.values[name] ?? '')
  const children = [...node.childNodes].filter(({ nodeType }) => nodeType === ELEMENT_NODE)
  const text = children.length === 0 ? node.textContent?.trim() : undefined
  if (text && !fill(text)) return

  const element = parent.ele(node.namespaceURI, node.nodeName)
  for (const { name, namespaceURI, value } of node.attributes) {
    if (name !== EACH && name !== CONTENT) element.att(namespaceURI, name, asAttribute(fill(value)))
  }
  if (text) element.txt(asText(fill(text)))
  for (const child of children) render(child, element, data)
  const content = node.getAttribute(CONTENT)
  if (content) data.contents[content]?.(element)
}
