export { extractServices } from './extract-services.js'
export { generateWsdl, type WsdlOptions } from './generate-wsdl.js'
export type { ServiceMetadata } from './metadata.js'
