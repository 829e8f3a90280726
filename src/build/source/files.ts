import { existsSync, readdirSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { ContractError } from '../../base/index.js'

const SOURCE = /\.([cm]?[jt]s|tsx)$/
const NEVER_A_SERVICE = /\.(d|test|spec)\.\w+$/

/** The absolute paths of the given files and of the sources under the given folders, in a fixed order. */
export function findSourceFiles(paths: string[]): string[] {
  return [...new Set(paths.flatMap((path) => sourcesAt(resolve(path))))]
}

function sourcesAt(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false })
  if (!stats) throw new ContractError('there is no such file or folder', { file: path })
  if (stats.isDirectory()) return sourcesUnder(path)
  if (!SOURCE.test(path)) throw new ContractError('this is not a TypeScript or JavaScript file', { file: path })
  return [path]
}

function sourcesUnder(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))
  const names = new Set(entries.map(({ name }) => name))
  return entries.flatMap((entry) => {
    const { name } = entry
    if (name.startsWith('.') || name === 'node_modules') return []
    if (entry.isDirectory()) return sourcesUnder(join(folder, name))
    const isCompiledCopy = name.endsWith('js') && names.has(name.replace(/js$/, 'ts'))
    return SOURCE.test(name) && !NEVER_A_SERVICE.test(name) && !isCompiledCopy ? [join(folder, name)] : []
  })
}

/** The nearest `tsconfig.json` above a file. */
export function findTsconfig(file: string): string | undefined {
  const folder = dirname(file)
  if (folder === file) return undefined
  const candidate = join(folder, 'tsconfig.json')
  return existsSync(candidate) ? candidate : findTsconfig(folder)
}
