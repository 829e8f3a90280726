import { readFileSync } from 'node:fs'
import type { Command } from 'commander'
import { type Fields, messageOf } from '../../base/index.js'
import { asPublicError } from '../../codec/index.js'
import { loadModel } from '../../load/index.js'
import { decodeText } from '../../transport/index.js'
import {
  clientOptionsOf,
  contractCommand,
  examples,
  type ListenFlags,
  type LoadFlags,
  withListenFlags,
} from '../flags.js'
import { print, warn } from '../output.js'
import { stopOnSignals } from '../start-server.js'

interface Flags extends LoadFlags, ListenFlags {
  path?: string
  answers?: string
  strict?: boolean
  allowMissing?: boolean
}

export function addMock(program: Command): void {
  withListenFlags(contractCommand(program, 'mock'))
    .description('Serve a contract, and answer each call with an example.')
    .option('--path <path>', "path to answer at (default: the service's name)")
    .option('--answers <file>', 'JSON file of results, by the name of the operation')
    .option('--strict', 'turn off all tolerance in reading requests')
    .option('--allow-missing', 'let required values be absent or nil')
    .addHelpText(
      'after',
      examples('castile mock Partner.wsdl', 'castile mock Partner.wsdl -p 0 --answers answers.json'),
    )
    .action(async (wsdl: string, flags: Flags, command: Command) => {
      const { mockModel, parseAnswers } = await import('../../testing/index.js')
      const answersIn = (file: string): Fields => {
        try {
          return parseAnswers(decodeText(readFileSync(file)), (problem) =>
            warn(`${file}: ${problem}, and the last one is used`),
          )
        } catch (error) {
          return command.error(`error: --answers ${file} cannot be used: ${messageOf(asPublicError(error))}`)
        }
      }
      const answers = flags.answers === undefined ? undefined : answersIn(flags.answers)
      const options = clientOptionsOf(flags)
      const { service, port, binding, limits } = options
      const app = mockModel(
        await loadModel(wsdl, options),
        { service, port, binding, path: flags.path, answers },
        // The caller is told why an answer does not fit the schema.
        { profile: 'development', strict: flags.strict, missing: flags.allowMissing ? 'allow' : 'refuse', limits },
      )
      const { url, close } = await app.listen({ port: flags.listenPort, host: flags.host })
      stopOnSignals(close)
      const [{ name, path }] = app.services
      print(`Listening on ${url}\n  ${name}  ${url}${encodeURI(path)}?wsdl`)
    })
}
