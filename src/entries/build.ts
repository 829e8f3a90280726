export * from '../build/index.js'
export { generateTypes, type TypesOptions } from '../typegen/generate-types.js'
