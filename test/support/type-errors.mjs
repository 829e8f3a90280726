import { basename, join, resolve } from 'node:path'
import ts from 'typescript'

const ROOT = resolve(import.meta.dirname, '../..')
const OPTIONS = {
  strict: true,
  noEmit: true,
  noUnusedLocals: true,
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  module: ts.ModuleKind.NodeNext,
  types: ['node'],
  typeRoots: [join(ROOT, 'node_modules/@types')],
  paths: {
    castile: [join(ROOT, 'dist/entries/castile.d.ts')],
    'castile/xml': [join(ROOT, 'dist/entries/xml.d.ts')],
    'castile/security': [join(ROOT, 'dist/entries/security.d.ts')],
    'castile/server': [join(ROOT, 'dist/entries/server.d.ts')],
  },
}

const host = ts.createCompilerHost(OPTIONS)
const parse = host.getSourceFile
const libraries = new Map()
host.getSourceFile = (file, ...rest) => {
  if (!file.endsWith('.d.ts')) return parse(file, ...rest)
  if (!libraries.has(file)) libraries.set(file, parse(file, ...rest))
  return libraries.get(file)
}

/** What the compiler finds in a user's files, under `strict` and against the built package. */
export function typeErrors(files) {
  const program = ts.createProgram(files, OPTIONS, host)
  return files
    .map((file) => program.getSourceFile(file))
    .flatMap((source) => [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)])
    .map(({ file, start, messageText }) => {
      const { line } = file.getLineAndCharacterOfPosition(start)
      const text = file.text.split('\n')[line].slice(0, 200)
      return `${basename(file.fileName)}:${line + 1} ${ts.flattenDiagnosticMessageText(messageText, '\n')}\n${text}`
    })
}
