import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { ContractError } from '../base/errors.js'

export const CONFIG_FILE = 'castile.config.json'

/** With no dot, slash or colon, it cannot be taken for a URL or for the usual name of a file. */
export const CLIENT_NAME = /^[\w-]+$/

/** The absolute path of the file that was asked for, or else of the one in the working directory, if there is one. */
export function findConfig(given?: string): string | undefined {
  const file = resolve(given ?? CONFIG_FILE)
  if (existsSync(file)) return file
  if (given !== undefined) throw new ContractError('there is no such config file', { file })
  return undefined
}

export const envFileOf = (configFile: string): string => join(dirname(configFile), '.env')
