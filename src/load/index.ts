// Contracts from text, URLs, files and names in the config file.
export {
  CONFIG_CHOICE,
  type ConfigChoice,
  type Contract,
  type ContractSource,
  loadContract,
  loadModel,
  resolveSource,
} from './contract.js'
export { CONFIG_FILE, findConfig } from './find-config.js'
export { isUrl } from './loader.js'
