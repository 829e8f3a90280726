/** What we use of xmldom's tree. Its own types would make a browser's globals valid in all of the source. */
export interface Node {
  readonly nodeType: number
  readonly nodeValue: string | null
  readonly textContent: string | null
  readonly ownerDocument: Document
  readonly parentNode: Node | null
  readonly childNodes: ArrayLike<Node>
  readonly firstChild: Node | null
  readonly lastChild: Node | null
  readonly nextSibling: Node | null
  appendChild(node: Node): Node
  insertBefore(node: Node, next: Node | null): Node
  replaceChild(node: Node, old: Node): Node
  removeChild(node: Node): Node
}

export interface Element extends Node {
  readonly namespaceURI: string | null
  readonly prefix: string | null
  readonly localName: string
  readonly tagName: string
  readonly attributes: ArrayLike<{ name: string; prefix: string | null; value: string }>
  getAttribute(name: string): string | null
  getAttributeNS(namespace: string, local: string): string | null
  setAttributeNS(namespace: string, name: string, value: string): void
}

export interface Document {
  readonly documentElement: Element
  createDocumentFragment(): Node
  createTextNode(text: string): Node
  importNode(node: Node, isDeep: boolean): Node
}
