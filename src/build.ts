export * from './build/index.js'
export { generateTypes, type TypesOptions } from './client/generate-types.js'
