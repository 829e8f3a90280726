export { extractServices, generateWsdl, type ServiceMetadata, type WsdlOptions } from '../build/index.js'
export { generateTypes, type TypesOptions } from '../typegen/index.js'
