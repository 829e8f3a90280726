// Which files may hold a service. The compiler's search for sources and the search in compiled output both go by this.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'

export const JAVASCRIPT = /\.[cm]?js$/
export const TYPESCRIPT = /\.([cm]?ts|tsx)$/
const NEVER_A_SERVICE = /\.(d|test|spec)\.\w+$/

export const isScript = (file: string): boolean => JAVASCRIPT.test(file) || TYPESCRIPT.test(file)

/** The files under a folder in a fixed order, without hidden files, packages, declarations and tests. */
export function serviceFilesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .sort((one, other) => (one.name < other.name ? -1 : 1))
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .flatMap((entry) => {
      const path = join(folder, entry.name)
      if (entry.isDirectory()) return serviceFilesUnder(path)
      return NEVER_A_SERVICE.test(path) ? [] : path
    })
}

/** The scripts among some files, without JavaScript that was compiled from the TypeScript beside it. */
export function scriptsAmong(files: string[]): string[] {
  const all = new Set(files)
  return files.filter((file) => isScript(file) && !(file.endsWith('js') && all.has(file.replace(/js$/, 'ts'))))
}
