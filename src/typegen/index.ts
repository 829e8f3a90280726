// TypeScript types for a contract, written without the compiler.
export { generateTypes, type TypesOptions } from './generate-types.js'
export { block, comment, identifier, Names, propertyName } from './syntax.js'
