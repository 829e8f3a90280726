// Joins the compiled modules into a few files, since Node takes longer to load hundreds of modules than Castile takes
// to read a large contract. Every file lies one folder deep, which `ownCodeFolder` relies on.
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { rolldown } from 'rolldown'

export const COMPILED = resolve('dist')

/** The one module that all builds of a format share, so that `instanceof` holds between their errors. */
export const ERRORS = 'base/errors'

/** The path below `dist` of what a module imports, or else the name of the package. */
const importedBy = (specifier, importer) =>
  specifier.startsWith('.') || isAbsolute(specifier)
    ? relative(COMPILED, resolve(importer ?? '', '..', specifier)).replaceAll(sep, '/')
    : specifier

/** The files that load libraries are copied as they are. */
export const isLibraries = (path) => /^\w+\/libraries\.cjs$/.test(path)

export function writeFiles(folder, files) {
  for (const { fileName, code } of files) {
    mkdirSync(dirname(join(folder, fileName)), { recursive: true })
    writeFileSync(join(folder, fileName), code)
  }
}

/** No module has an effect, and a user's bundler warns of each such import. */
const IMPORT_FOR_EFFECT = /^import "\.[^"]+";\n/gm

export const outside = (id) => ({ id, external: 'absolute' })

/**
 * `entries` are paths below `dist`, without an ending, by the name that each is written under. `standIns` replace
 * imports by modules of `platforms/`, and `place` may say where any other import is found.
 */
export async function joinModules({
  entries,
  format,
  folder = 'parts',
  standIns = {},
  place,
  transform,
  input,
  output,
}) {
  const resolveId = (specifier, importer) => {
    const imported = importedBy(specifier, importer)
    const standIn = importer?.startsWith(COMPILED) && standIns[imported]
    return standIn ? join(COMPILED, 'platforms', standIn) : place(imported, imported === specifier, importer)
  }
  const bundle = await rolldown({
    input: Object.fromEntries(Object.entries(entries).map(([name, file]) => [name, join(COMPILED, `${file}.js`)])),
    preserveEntrySignatures: 'strict',
    plugins: [{ name: 'castile', resolveId, transform }],
    makeAbsoluteExternalsRelative: false,
    // No module acts when it is loaded, so an entry gets only those that it uses.
    treeshake: { moduleSideEffects: false },
    // An index that is both imported late and exported by an entry gets a small file of its own, which does no harm.
    onLog: (level, log, report) => log.code === 'INEFFECTIVE_CHUNK_OPTIMIZATION' || report(level, log),
    ...input,
  })
  const ending = format === 'cjs' ? 'cjs' : 'js'
  const generated = await bundle.generate({
    format,
    entryFileNames: `[name].${ending}`,
    chunkFileNames: `${folder}/[name]-[hash].${ending}`,
    minifyInternalExports: false,
    // Jest has no `import()`.
    dynamicImportInCjs: false,
    comments: { legal: false, jsdoc: false, annotation: true },
    ...output,
  })
  return generated.output.map(({ fileName, code, isEntry, imports, dynamicImports, moduleIds }) => ({
    ...{ fileName, isEntry, imports, dynamicImports, moduleIds },
    code: code.replace(IMPORT_FOR_EFFECT, ''),
  }))
}
