import { dirname, resolve } from 'node:path'
import ts from './compiler.js'
import { findSourceFiles, findTsconfig } from './files.js'

/** The user's files that the sources under `paths` are made of: all that they import, types too. Syntax errors do no harm. */
export function findSourceInputs(paths: string[]): string[] {
  const inputs = new Set(findSourceFiles(paths))
  const projects = new Map<string | undefined, ts.CompilerOptions>()
  for (const file of inputs) {
    const tsconfig = findTsconfig(file)
    const options = projects.get(tsconfig) ?? resolutionOptions(tsconfig)
    projects.set(tsconfig, options)
    for (const { fileName } of ts.preProcessFile(ts.sys.readFile(file) ?? '', true, true).importedFiles) {
      for (const imported of filesMeantBy(fileName, file, options)) inputs.add(resolve(imported))
    }
  }
  return [...inputs, ...[...projects.keys()].filter((tsconfig) => tsconfig !== undefined)]
}

function resolutionOptions(tsconfig: string | undefined): ts.CompilerOptions {
  const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic: () => {} }
  const own = tsconfig ? ts.getParsedCommandLineOfConfigFile(tsconfig, {}, host)?.options : {}
  return { ...own, allowJs: true, resolveJsonModule: true, moduleResolution: ts.ModuleResolutionKind.Bundler }
}

function filesMeantBy(specifier: string, importer: string, options: ts.CompilerOptions): string[] {
  if (specifier === 'castile') return []
  const found = ts.resolveModuleName(specifier, importer, options, ts.sys).resolvedModule?.resolvedFileName
  if (found?.includes('/node_modules/')) return []
  // A declaration file stands for the code beside it.
  if (found) return [found, found.replace(/\.d\.([cm]?)ts$/, '.$1js')]
  if (!specifier.startsWith('.')) return []
  // The file may be written next.
  const named = resolve(dirname(importer), specifier)
  return [named, named.replace(/(?:\.([cm]?)[jt]s)?$/, '.$1ts')]
}
