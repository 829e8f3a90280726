import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { ContractError } from '../../base/index.js'
import ts from './compiler.js'
import { OWN_TYPES } from './own-package.js'

/** `quick` leaves out packages, Node's types and ambient files, which take most of the compiler's time. */
type Depth = 'quick' | 'full'

const FORCED_OPTIONS: ts.CompilerOptions = {
  strictNullChecks: true,
  noImplicitAny: true,
  allowJs: true,
  noEmit: true,
  noLib: false,
  noResolve: false,
  libReplacement: false,
  target: ts.ScriptTarget.ESNext,
  // The most lenient resolution, and the nearest to that of tsx, which loads the same files.
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
}

const BUFFER_FILE = '/castile-buffer.d.ts'
const BUFFER_SOURCE = 'interface Buffer<T extends ArrayBufferLike = ArrayBufferLike> extends Uint8Array<T> {}'
const libraryFolder = dirname(ts.getDefaultLibFilePath({}))
const parsedLibraries = new Map<string, ts.SourceFile>()

export function createProgram(files: string[], tsconfig: string | undefined, depth: Depth): ts.Program {
  const config = readTsconfig(tsconfig, depth)
  const options = { ...config.options, ...FORCED_OPTIONS }
  options.customConditions = ['node', ...(options.customConditions ?? [])]
  const ambientFiles = config.fileNames.filter((name) => /\.d\.[cm]?ts$/.test(name))
  if (depth === 'quick') {
    Object.assign(options, { lib: ['lib.es2022.d.ts'], types: [] })
    ambientFiles.push(BUFFER_FILE)
  } else {
    options.lib = ['lib.esnext.d.ts', ...(options.lib ?? [])]
    ambientFiles.push(...findNodeTypes(files))
  }
  const program = ts.createProgram([...files, ...ambientFiles], options, createHost(options, depth))
  refuseSyntaxErrors(program)
  return program
}

export const isQuick = (program: ts.Program): boolean => program.getSourceFile(BUFFER_FILE) !== undefined

function readTsconfig(file: string | undefined, depth: Depth): Pick<ts.ParsedCommandLine, 'options' | 'fileNames'> {
  if (!file) return { options: {}, fileNames: [] }
  const { config, error } = ts.readConfigFile(file.replaceAll('\\', '/'), ts.sys.readFile)
  if (error) throw errorFrom(error, file)
  const host = depth === 'quick' ? { ...ts.sys, readDirectory: () => [] } : ts.sys
  return ts.parseJsonConfigFileContent(config, host, dirname(file), undefined, file)
}

/** The user's own copy if there is one, else the one that is installed with Castile. */
function findNodeTypes(files: string[]): string[] {
  for (const from of [...files, fileURLToPath(import.meta.url)]) {
    const found = ts.resolveTypeReferenceDirective('node', from, { ...FORCED_OPTIONS, typeRoots: [] }, ts.sys)
    const file = found.resolvedTypeReferenceDirective?.resolvedFileName
    if (file) return [file]
  }
  return []
}

function createHost(options: ts.CompilerOptions, depth: Depth): ts.CompilerHost {
  const host = ts.createCompilerHost(options, true)
  const readSource = host.getSourceFile
  const cache = ts.createModuleResolutionCache(host.getCurrentDirectory(), host.getCanonicalFileName, options)

  host.getSourceFile = (file, settings) => {
    if (file === BUFFER_FILE) return ts.createSourceFile(file, BUFFER_SOURCE, settings)
    if (dirname(file) !== libraryFolder) return readSource(file, settings)
    const library =
      parsedLibraries.get(file) ??
      readSource(file, { languageVersion: ts.ScriptTarget.ESNext, jsDocParsingMode: ts.JSDocParsingMode.ParseNone })
    if (library) parsedLibraries.set(file, library)
    return library
  }
  host.resolveModuleNameLiterals = (specifiers, importer) =>
    specifiers.map(({ text }) => {
      if (text === 'castile') return { resolvedModule: OWN_TYPES }
      const resolution = ts.resolveModuleName(text, importer, options, host, cache)
      const isPackage = !text.startsWith('.') && resolution.resolvedModule?.isExternalLibraryImport
      return depth === 'quick' && isPackage ? { resolvedModule: undefined } : resolution
    })
  return host
}

function refuseSyntaxErrors(program: ts.Program): void {
  for (const source of program.getSourceFiles()) {
    const [first] = source.isDeclarationFile ? [] : program.getSyntacticDiagnostics(source)
    if (first) throw errorFrom(first, source.fileName)
  }
}

function errorFrom({ messageText, file: source, start }: ts.Diagnostic, file: string): ContractError {
  const line = source && start !== undefined ? source.getLineAndCharacterOfPosition(start).line + 1 : undefined
  return new ContractError(ts.flattenDiagnosticMessageText(messageText, ' '), { file: resolve(file), line })
}
