export { extractServices } from './extract/extract.js'
export type { ServiceMetadata } from './metadata.js'
export { generateWsdl, type WsdlOptions } from './wsdl/generate.js'
