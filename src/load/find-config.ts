import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { ContractError } from '../base/index.js'

export const CONFIG_FILE = 'castile.config.json'

/** The absolute path of the file that was asked for, or else of the one in the working directory, if there is one. */
export function findConfig(given?: string): string | undefined {
  const file = resolve(given ?? CONFIG_FILE)
  if (existsSync(file)) return file
  if (given !== undefined) throw new ContractError('there is no such config file', { file })
  return undefined
}
