import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'

/** The nearest `tsconfig.json` above a file. */
export function findTsconfig(file: string): string | undefined {
  const folder = dirname(file)
  if (folder === file) return undefined
  const candidate = join(folder, 'tsconfig.json')
  return existsSync(candidate) ? candidate : findTsconfig(folder)
}
