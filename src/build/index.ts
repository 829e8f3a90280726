// Classes to WSDL. The only user of the compiler.
export { definitionsIn, requireServices, wsdlOf } from './definitions.js'
export { extractServices } from './extract/extract.js'
export { importSource } from './import-source.js'
export type { ServiceMetadata } from './metadata.js'
export { scaffold } from './scaffold/scaffold.js'
export { findSourceInputs } from './source/inputs.js'
export { generateWsdl, type WsdlOptions } from './wsdl/generate.js'
