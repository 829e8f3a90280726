import { codecOf, codecOptionsFor } from '../codec/index.js'
import { type ContractModel, elementDocumentation, portableDocuments } from '../contract/index.js'
import { longName, Roots } from '../document/index.js'
import { capitalize } from '../xml/index.js'
import { TypeDeclarations } from './declarations.js'
import { type ModuleOptions, moduleText } from './module.js'
import { comment, inlineObjectType, objectType, type Property, quote } from './syntax.js'
import { ValueTypes } from './values.js'

/** Such as `TaxInvoiceDocuments` for `tax-invoice.xsd`. */
function usualName(model: ContractModel): string {
  const stem = portableDocuments(model)[0].name.replace(/^(schema|WSDL)_text|\.\w+$/g, '')
  return `${stem.split(/[-_.]/).map(capitalize).join('')}Documents`
}

/** The TypeScript module for the documents of a schema: what `loadSchema` reads and writes, by root element. */
export function writeDocumentsModule(model: ContractModel, options: ModuleOptions): string {
  const codecOptions = { ...codecOptionsFor('client', { values: options.values }), isDocument: true }
  const codec = codecOf(model.schemas, codecOptions, true)
  const declarations = new TypeDeclarations(model.schemas)
  const read = new ValueTypes(codec, declarations, codecOptions, 'read')
  const send = new ValueTypes(codec, declarations, codecOptions, 'send')
  const name = declarations.names.claim(options.name ?? usualName(model), options.name !== undefined)
  const roots = new Roots(model)
  const properties = roots.concrete().flatMap((element): Property[] => {
    const slot = codec.slotOf(element)
    const [key, longKey] = [roots.nameOf(element.name), longName(element.name)]
    const type = inlineObjectType([
      { key: 'read', type: read.slot(slot) },
      { key: 'write', type: send.slot(slot) },
    ])
    const property = { key, type, documentation: elementDocumentation(element) }
    return key === longKey ? [property] : [property, { key: longKey, type: `${name}[${quote(key)}]` }]
  })
  const head = `${comment('The documents by their root element, for `loadSchema`.')}export interface ${name} ${objectType(properties)}`
  return moduleText([head], declarations, { read, send }, options, model)
}
