import { readFileSync } from 'node:fs'
import { type Command, InvalidArgumentError } from 'commander'
import { checkOptions, isPlainObject, kindOf, messageOf, type OptionsOf, SoapFault, TEXT } from '../../base/index.js'
import { parseExactJson } from '../../codec/index.js'
import { loadModel } from '../../load/index.js'
import type { UntypedHandlers } from '../../server/index.js'
import {
  clientOptionsOf,
  contractCommand,
  examples,
  type ListenFlags,
  type LoadFlags,
  withListenFlags,
} from '../flags.js'
import { print } from '../output.js'
import { stopOnSignals } from '../start-server.js'

interface Flags extends LoadFlags, ListenFlags {
  path?: string
  answers?: UntypedHandlers
  strict?: boolean
}

// Stored files start whatever these hold; a wrong one fails its own calls.
const ANYTHING = kindOf<never>('a value', () => true)
const FAULT_OPTIONS = { message: TEXT.required(), code: ANYTHING, subcodes: ANYTHING, type: ANYTHING, detail: ANYTHING }

function handlerFor(operation: string, answer: unknown): () => unknown {
  if (!isPlainObject(answer) || !('$fault' in answer)) return () => answer
  checkOptions(FAULT_OPTIONS, answer.$fault, operation, '$fault')
  const { message, ...options } = answer.$fault as OptionsOf<typeof FAULT_OPTIONS>
  return () => Promise.reject(new SoapFault(message, options))
}

function readAnswers(file: string): UntypedHandlers {
  try {
    const answers = parseExactJson(readFileSync(file, 'utf8'))
    if (!isPlainObject(answers)) throw new TypeError('It must hold a JSON object, with a result for each operation')
    return Object.fromEntries(Object.entries(answers).map(([name, answer]) => [name, handlerFor(name, answer)]))
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error))
  }
}

export function addMock(program: Command): void {
  withListenFlags(contractCommand(program, 'mock'))
    .description('Serve a contract, and answer each call with an example.')
    .option('--path <path>', "path to answer at (default: the service's name)")
    .option('--answers <file>', 'JSON file of results, by the name of the operation', readAnswers)
    .option('--strict', 'turn off all tolerance in reading requests')
    .addHelpText(
      'after',
      examples('castile mock Partner.wsdl', 'castile mock Partner.wsdl -p 0 --answers answers.json'),
    )
    .action(async (wsdl: string, flags: Flags) => {
      const { mockModel } = await import('../../testing/index.js')
      const options = clientOptionsOf(flags)
      const { service, port, binding, limits } = options
      const app = mockModel(
        await loadModel(wsdl, options),
        { service, port, binding, path: flags.path, handlers: flags.answers },
        // The caller is told why an answer does not fit the schema.
        { profile: 'development', strict: flags.strict, limits },
      )
      const { url, close } = await app.listen({ port: flags.listenPort, host: flags.host })
      stopOnSignals(close)
      const [{ name, path }] = app.services
      print(`Listening on ${url}\n  ${name}  ${url}${encodeURI(path)}?wsdl`)
    })
}
