// Contracts from text, URLs, files and names in the config file.
export {
  CONFIG_CHOICE,
  type ConfigChoice,
  type Contract,
  type ContractSource,
  contractOf,
  loadContract,
  loadModel,
  loadSchemas,
  resolveSource,
  type SchemaSources,
} from './contract.js'
export { chunksOfFile } from './file-chunks.js'
export { CONFIG_FILE, findConfig } from './find-config.js'
export { isUrl } from './loader.js'
export { isScript, JAVASCRIPT, scriptsAmong, serviceFilesUnder, TYPESCRIPT } from './service-files.js'
