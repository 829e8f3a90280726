// Finds the services in compiled output: each WSDL that `castile wsdl` has built, and the module that answers it.
import { readFileSync, statSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { append, ContractError } from '../../base/index.js'
import { JAVASCRIPT, scriptsAmong, serviceFilesUnder, TYPESCRIPT } from '../../load/index.js'

interface CompiledService {
  wsdl: string
  module: string
}

export type ModuleFinder = (wsdl: string) => CompiledService

const WSDL = /\.wsdl$/i
const TYPED_JSDOC = /@(param|returns?|type)\s*\{/
/** `class Name`, and `Name = class` as compilers write it. Texts are read as Latin-1, so a letter may be several bytes. */
const CLASS_NAMES = [
  /class\s+(?=([\w$\x80-\xFF]+))/g,
  /(?<![\w$\x80-\xFF])[\w$\x80-\xFF]+(?=\s*=\s*(?:\w+\s*=\s*)?class\b)/g,
]
/** Identifiers, and XML names, which may also hold dots and hyphens. */
const WORDS = [/[\w$\x80-\xFF]+/g, /[\w\x80-\xFF.-]+/g]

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

/** The names in a text, each also without a trailing `Service`. */
function namesIn(text: string, patterns: RegExp[]): Set<string> {
  const names = new Set<string>()
  for (const pattern of patterns)
    for (const [whole, name = whole] of text.matchAll(pattern)) names.add(name).add(name.replace(/Service$/, ''))
  return names
}

/** Reads each module once. Running them to look at their exports would also start the program's own `main.js`. */
function moduleFinder(modules: string[]): ModuleFinder {
  const [byClass, byKey, byMention] = [0, 1, 2].map(() => new Map<string, string[]>())
  for (const file of modules) {
    const text = textOf(file)
    for (const name of namesIn(text, CLASS_NAMES)) append(byClass, name, file)
    append(byKey, keyOf(file), file)
    if (/\bremote\b/.test(text)) for (const name of namesIn(text, WORDS)) append(byMention, name, file)
  }
  return (wsdl) => {
    const name = Buffer.from(basename(wsdl).replace(WSDL, '')).toString('latin1')
    let found: string[] = []
    // Each clue that fits some file narrows the choice.
    for (const clue of [byClass.get(name), byKey.get(keyOf(wsdl)), byMention.get(name)]) {
      const earlier = new Set(found)
      const fitting = clue?.filter((file) => earlier.size === 0 || earlier.has(file))
      if (fitting?.length) found = fitting
    }
    if (found.length === 1) return { wsdl, module: found[0] }
    const problem =
      found.length > 0 ? `${found.join(' and ')} may each answer it` : 'no module beside it has its class or its name'
    throw new ContractError(`${problem}; name the module with --handlers, or give { wsdl, module }`, { file: wsdl })
  }
}

/**
 * The services at the path of a WSDL or of compiled output; `undefined` for a path that is left to the compiler.
 * Through `finders`, WSDLs that are named one by one share the reading of their folder.
 */
export function compiledServicesAt(given: string, finders: Map<string, ModuleFinder>): CompiledService[] | undefined {
  const path = resolve(given)
  const stats = statSync(path, { throwIfNoEntry: false })
  if (stats?.isFile() && WSDL.test(path)) {
    const folder = dirname(path)
    const find = finders.get(folder) ?? moduleFinder(scriptsAmong(serviceFilesUnder(folder)))
    finders.set(folder, find)
    return [find(path)]
  }
  const files = stats?.isDirectory() ? serviceFilesUnder(path) : []
  const built = files.filter(isBuilt)
  if (built.length === 0 || files.some(isSource)) return undefined
  return built.map(moduleFinder(files.filter((file) => JAVASCRIPT.test(file))))
}
