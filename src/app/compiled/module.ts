// Takes from a user's module what answers a contract: a class, an instance of one, or handlers.
import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { ContractError, type Fields, getOwn, isClass, isPlainObject, messageOf } from '../../base/index.js'
import type { ChosenPort } from '../../contract/index.js'
import { TYPESCRIPT } from '../../load/index.js'
import type { ServiceDefinition } from '../../server/index.js'
import { importCompiler, importFile } from '../unbundled.js'

type Code = Pick<ServiceDefinition<object>, 'service' | 'handlers'>

/** `tsc --init` chooses the target esnext, which leaves decorators in the output. */
function decoratorHint(cause: unknown, file: string): string {
  const isUnparsed = Object(cause).name === 'SyntaxError' && !TYPESCRIPT.test(file)
  return isUnparsed && /^[ \t]*@(remote|service)\b/m.test(readFileSync(file, 'utf8'))
    ? '; it holds decorators, which Node cannot run: set target in tsconfig.json to es2022'
    : ''
}

async function exportsOf(file: string): Promise<Fields> {
  if (!existsSync(file)) throw new ContractError('there is no such file', { file })
  try {
    const loaded = await (TYPESCRIPT.test(file) ? (await importCompiler()).importSource(file) : importFile(file))
    // A CommonJS module's exports arrive as its default export.
    return Object(loaded.default).__esModule ? (loaded.default as Fields) : loaded
  } catch (cause) {
    throw new ContractError(
      `cannot load the module: ${messageOf(cause)}${decoratorHint(cause, file)}`,
      { file },
      { cause },
    )
  }
}

function codeAmong(exports: Fields, { service, binding }: ChosenPort): Code | undefined {
  const main = exports.default
  if (Object(main) === main && !isPlainObject(main)) return { service: main as object }
  const { default: _, 'module.exports': __, ...named } = { ...(main as Fields | undefined), ...exports } as Fields
  const name = service?.name ?? binding.name.local
  const namesake = [name, name.replace(/Service$/, '')].map((one) => getOwn(named, one)).find(isClass)
  if (namesake) return { service: namesake }
  const given = isPlainObject(named.handlers) ? named.handlers : ((main as Fields | undefined) ?? named)
  const handlers = Object.entries(given).filter(([, value]) => typeof value === 'function' && !isClass(value))
  const classes = Object.values(named).filter((value) => isClass(value) && !(value.prototype instanceof Error))
  const answersSome = handlers.some(([key]) => binding.operations.some((operation) => operation.name === key))
  if (!answersSome && classes.length === 1) return { service: classes[0] as object }
  return handlers.length > 0 ? { handlers: Object.fromEntries(handlers) } : undefined
}

/** Runs a module, and gives its code for a port. TypeScript is compiled on the way. */
export async function codeIn(module: string | URL, port: ChosenPort): Promise<Code> {
  const file = module instanceof URL ? fileURLToPath(module) : resolve(module)
  const code = codeAmong(await exportsOf(file), port)
  if (code) return code
  throw new ContractError(
    "the module must export a function for each operation, or the service's class as its default export",
    { file },
  )
}
