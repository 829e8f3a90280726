// Finds the services in compiled output: each WSDL that `castile wsdl` has built, and the module that answers it.
import { readFileSync, statSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { ContractError } from '../../base/index.js'
import { JAVASCRIPT, scriptsAmong, serviceFilesUnder, TYPESCRIPT } from '../../load/index.js'

export interface CompiledService {
  wsdl: string
  module: string
}

const WSDL = /\.wsdl$/i
const TYPED_JSDOC = /@(param|returns?|type)\s*\{/

const textOf = (file: string): string => readFileSync(file, 'latin1')
const isBuilt = (file: string): boolean => WSDL.test(file) && /\scastile:format=/.test(textOf(file))
/** `OrdersService.wsdl`, `Orders.js` and `orders.service.js` have one key. */
const keyOf = (file: string): string =>
  basename(file)
    .toLowerCase()
    .replace(/\.\w+$|[-_.]/g, '')
    .replace(/(?<=.)service$/, '')

/** Compiling takes the types away, so a file that still has them is a source. */
function isSource(file: string): boolean {
  if (!JAVASCRIPT.test(file)) return TYPESCRIPT.test(file)
  const text = textOf(file)
  return text.includes('@remote') && TYPED_JSDOC.test(text)
}

/** By reading, since running each module to look at it would also start the program's own `main.js`. */
function moduleFor(wsdl: string, modules: string[]): string {
  const name = Buffer.from(basename(wsdl).replace(WSDL, '')).toString('latin1')
  const word = `(?<![\\w$])${name.replace(/[^\w\x80-\xFF]/g, '\\$&')}(Service)?(?![\\w$])`
  const has = (pattern: string) => (file: string) => new RegExp(pattern).test(textOf(file))
  const isNamesake = (file: string): boolean => keyOf(file) === keyOf(wsdl)
  const declaresClass = has(`class\\s+${word}|${word}\\s*=\\s*(\\w+\\s*=\\s*)?class\\b`)
  const namesService = (file: string): boolean => has('\\bremote\\b')(file) && has(word)(file)
  let found = modules
  let isFound = false
  // Each clue that fits some file narrows the choice.
  for (const clue of [declaresClass, isNamesake, namesService]) {
    const fitting = found.filter(clue)
    if (fitting.length > 0) [found, isFound] = [fitting, true]
  }
  if (isFound && found.length === 1) return found[0]
  const problem = isFound
    ? `${found.join(' and ')} may each answer it`
    : 'no module beside it has its class or its name'
  throw new ContractError(`${problem}; name the module with --handlers, or give { wsdl, module }`, { file: wsdl })
}

/** The services at the path of a WSDL or of compiled output; `undefined` for a path that is left to the compiler. */
export function compiledServicesAt(given: string): CompiledService[] | undefined {
  const path = resolve(given)
  const stats = statSync(path, { throwIfNoEntry: false })
  if (stats?.isFile() && WSDL.test(path))
    return [{ wsdl: path, module: moduleFor(path, scriptsAmong(serviceFilesUnder(dirname(path)))) }]
  const files = stats?.isDirectory() ? serviceFilesUnder(path) : []
  const built = files.filter(isBuilt)
  if (built.length === 0 || files.some(isSource)) return undefined
  const modules = files.filter((file) => JAVASCRIPT.test(file))
  return built.map((wsdl) => ({ wsdl, module: moduleFor(wsdl, modules) }))
}
