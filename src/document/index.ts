// Reads, writes and validates the documents of an XML Schema, without SOAP.
export { longName, Roots } from './roots.js'
export { loadSchema, type Schema, type SchemaOptions, schemaOf, type ValidateOptions } from './schema.js'
export type { DocumentSource } from './stream.js'
export type { WriteOptions } from './write.js'
