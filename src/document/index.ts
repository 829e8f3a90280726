// Documents without SOAP: the codec behind a door of its own.
export { longName, Roots } from './roots.js'
export { loadSchema, type Schema, type SchemaOptions, schemaOf, type ValidateOptions } from './schema.js'
export type { DocumentSource } from './stream.js'
export type { WriteOptions } from './write.js'
