import { join } from 'node:path'
import { extractServices, generateWsdl } from 'castile/build'
import { once } from './driver.js'

const service = once(() => extractServices([join(import.meta.dirname, 'Served.ts')]).at(-1))

/** Our WSDL of the scenario. A class cannot declare a header and PHP ignores an undeclared one, so `Trace` is added. */
export function ourWsdl({ style = 'document', soap = '1.1' }, address) {
  const withHeader = (operation) =>
    operation.replace(/<(\w+):body [^>]*>/g, '$&<$1:header message="tns:Trace" part="Trace" use="literal"/>')
  return generateWsdl(service(), { style, soapVersion: soap, address })
    .replace(/<\/(\w+):schema>/, '<$1:element name="Trace" type="$1:string"/>$&')
    .replace(/<(\w+):portType /, '<$1:message name="Trace"><$1:part name="Trace" element="tns:Trace"/></$1:message>$&')
    .replace(/<\w+:operation name="echoHeader">.*?<\/\w+:output>/gs, withHeader)
}
