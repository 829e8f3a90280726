import { dirname, extname, join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { ownCodeFolder } from '../../base/index.js'
import ts from './compiler.js'

const codeFolder = fileURLToPath(ownCodeFolder())
const typesExtension = extname(fileURLToPath(import.meta.url)) === '.ts' ? ts.Extension.Ts : ts.Extension.Dts

/** What `castile` means to the checker, wherever the file that imports it lies. */
export const OWN_TYPES: ts.ResolvedModuleFull = {
  resolvedFileName: join(codeFolder, `entries/castile${typesExtension}`).replaceAll('\\', '/'),
  extension: typesExtension,
}

/** Whether a symbol is Castile's own export of that name, and not a user's that shares it. */
export function isOwnExport(symbol: ts.Symbol | undefined, name: string): boolean {
  const file = symbol?.name === name ? symbol.declarations?.[0]?.getSourceFile().fileName : undefined
  return file !== undefined && /^(src|dist)[\\/](base|codec)[\\/]/.test(relative(dirname(codeFolder), file))
}
