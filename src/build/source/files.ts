import { existsSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { ContractError } from '../../base/index.js'
import { isScript, scriptsAmong, serviceFilesUnder } from '../../load/index.js'

/** The absolute paths of the given files and of the sources under the given folders, in a fixed order. */
export function findSourceFiles(paths: string[]): string[] {
  return [...new Set(paths.flatMap((path) => sourcesAt(resolve(path))))]
}

function sourcesAt(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false })
  if (!stats) throw new ContractError('there is no such file or folder', { file: path })
  if (stats.isDirectory()) return scriptsAmong(serviceFilesUnder(path))
  if (!isScript(path)) throw new ContractError('this is not a TypeScript or JavaScript file', { file: path })
  return [path]
}

/** The nearest `tsconfig.json` above a file. */
export function findTsconfig(file: string): string | undefined {
  const folder = dirname(file)
  if (folder === file) return undefined
  const candidate = join(folder, 'tsconfig.json')
  return existsSync(candidate) ? candidate : findTsconfig(folder)
}
