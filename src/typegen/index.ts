// TypeScript types for a contract, written without the compiler.
export { generateTypes, type TypesOptions } from './generate-types.js'
export { comment, identifier, Names, propertyName } from './syntax.js'
