export type { SchemaFinding } from '../codec/index.js'
export {
  type DocumentSource,
  loadSchema,
  type Schema,
  type SchemaOptions,
  type ValidateOptions,
  type WriteOptions,
} from '../document/index.js'
export type { SchemaSources } from '../load/index.js'
