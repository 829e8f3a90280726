import { formatOrigins } from '../../contract/index.js'
import { CASTILE_NS } from '../../schema/index.js'
import { XMLNS_NS } from '../../xml/index.js'
import type { ServiceMetadata } from '../metadata.js'
import { asAttribute } from '../xml-text.js'
import { abstractOperations, childrenOf } from './elements.js'
import type { XmlBuilder } from './template.js'

/**
 * Works on the finished document, so that a user's own template keeps the routes too. They stand on a port type and
 * its inputs, since WSDL's schema allows no foreign attribute on an operation.
 */
export function writeRoutes(root: XmlBuilder, { basePath, operations }: ServiceMetadata): void {
  const annotate = (element: XmlBuilder | undefined, local: string, value: string | undefined): void => {
    if (!value) return
    root.att(XMLNS_NS, 'xmlns:castile', CASTILE_NS)
    element?.att(CASTILE_NS, `castile:${local}`, asAttribute(value))
  }
  for (const portType of childrenOf(root, 'portType')) annotate(portType, 'basePath', basePath)
  for (const [name, operation] of abstractOperations(root)) {
    const { http, from } = operations.find((one) => one.name === name)?.route ?? {}
    const [input] = childrenOf(operation, 'input')
    annotate(input, 'http', http)
    annotate(input, 'from', from && formatOrigins(from))
  }
}
