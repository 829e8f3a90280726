// The build for hosts without Node: the same modules, with those that need Node replaced by src/platforms/portable/.
import { readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { COMPILED, ERRORS, joinModules, outside } from './join.mjs'
import { licencesOf } from './licences.mjs'
import { internalNames, shorten } from './short-names.mjs'

const ENTRIES = { 'portable/client': 'entries/client', 'portable/xml': 'entries/xml' }

const standingIn = (standIn, ...replaced) => replaced.map((one) => [one, `portable/${standIn}.js`])
const STAND_INS = Object.fromEntries([
  ...standingIn('body', 'transport/body.js'),
  ...standingIn('built-in', 'transport/built-in.js'),
  ...standingIn('files', 'node:fs', 'node:path', 'node:url', 'load/find-config.js'),
  ...standingIn('libraries', 'base/libraries.cjs'),
  ...standingIn('absent', 'config/index.js', 'telemetry/index.js', 'tough-cookie'),
  ...standingIn('absent', 'transport/auth/digest.js', 'transport/auth/negotiate.js', 'transport/auth/ntlm/login.js'),
])
/** An index leads to these, but no client uses them. */
const UNUSED = /^node:|^transport\/redis\.js$|libraries\.cjs$/
const GLOBALS = ['Buffer', 'process', 'setImmediate']

/** Nothing is worth loading later here, and a bundler wraps every module that an `import()` leads to in more code. */
function withStaticImports(code, file) {
  if (!file.startsWith(COMPILED)) return undefined
  const imports = []
  const changed = code.replace(/\bimport\(('[^']+')\)/g, (_, specifier) => {
    imports.push(`import * as later${imports.length} from ${specifier}`)
    return `Promise.resolve(later${imports.length - 1})`
  })
  return [changed, ...imports].join('\n')
}

async function joinPortable(format) {
  const errors = `../${ERRORS}.${format === 'cjs' ? 'cjs' : 'js'}`
  const globals = join(COMPILED, 'platforms/portable/globals.js')
  const files = await joinModules({
    entries: ENTRIES,
    format,
    folder: 'portable',
    standIns: STAND_INS,
    transform: withStaticImports,
    place: (imported) =>
      imported === `${ERRORS}.js` ? outside(errors) : UNUSED.test(imported) ? outside(imported) : null,
    input: {
      platform: 'browser',
      transform: {
        inject: Object.fromEntries(GLOBALS.map((name) => [name, [globals, name]])),
        define: { 'globalThis.process': 'undefined' },
      },
    },
  })
  const own = new Set([errors, ...files.map(({ fileName }) => fileName)])
  const foreign = files
    .flatMap(({ imports, dynamicImports }) => [...imports, ...dynamicImports])
    .find((one) => !own.has(one))
  if (foreign) throw new Error(`The portable build imports ${foreign}; give what needs it a stand-in`)
  return files
}

/** Gives the files of both formats. `program` is the compiler's. */
export async function buildPortable(program) {
  const builds = [await joinPortable('esm'), await joinPortable('cjs')]
  const modules = builds[0].flatMap(({ moduleIds }) => moduleIds)
  const sourceOf = (file) => join('src', relative(COMPILED, file)).replace(/\.js$/, '.ts')
  const entries = Object.values(ENTRIES).map((name) => `src/${name}.ts`)
  const names = internalNames(program, [...modules.map(sourceOf), `src/${ERRORS}.ts`], entries)
  const libraries = modules.filter((file) => file.includes('node_modules'))
  const libraryCode = libraries
    .map((file) => readFileSync(file, 'utf8').replace(/\/\*[\s\S]*?\*\/|^\s*\/\/.*/gm, ''))
    .join('\n')
  return [
    ...builds.flatMap((files) => shorten(files, names, libraryCode)),
    { fileName: 'portable/LICENCES.txt', code: `${licencesOf(libraries)}\n` },
  ]
}
