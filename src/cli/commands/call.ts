import { readFileSync } from 'node:fs'
import type { Command } from 'commander'
import { isPlainObject, messageOf, SoapFault } from '../../base/index.js'
import { createClient } from '../../client/index.js'
import { parseExactJson } from '../../codec/index.js'
import { mergeClientOptions } from '../../options/index.js'
import {
  clientOptionsOf,
  contractCommand,
  examples,
  httpUrl,
  type LoadFlags,
  type PortFlags,
  withPortFlags,
} from '../flags.js'
import { printJson, warn } from '../output.js'

interface Flags extends LoadFlags, PortFlags {
  soapHeaders?: string
  trace?: boolean
}

export function addCall(program: Command): void {
  withPortFlags(contractCommand(program, 'call'))
    .description('Call an operation and print its result as JSON.')
    .argument('<operation>', 'name of the operation')
    .argument('[json]', 'arguments: an object by name, or an array by position; - reads standard input')
    .option('--endpoint <url>', "address to call, in place of the contract's", httpUrl)
    .option('--soap-headers <json>', 'SOAP headers, by part name')
    .option('--trace', 'show the request and the reply on standard error, with secrets hidden')
    .option('--json', 'print a fault as JSON on standard output too')
    .addHelpText(
      'after',
      examples(
        `castile call 'http://127.0.0.1:8080/Calculator?wsdl' add '{"a":5,"b":10}'`,
        "castile call Calculator.wsdl add '[5,10]' --trace",
      ),
    )
    .action(
      async (
        wsdl: string,
        operation: string,
        json: string | undefined,
        flags: Flags & { json?: boolean },
        command: Command,
      ) => {
        const parse = (what: string, text: string): unknown => {
          try {
            return parseExactJson(text)
          } catch (error) {
            return command.error(`error: ${what} are not valid JSON: ${messageOf(error)}`)
          }
        }
        const args = parse('the arguments', json === '-' ? readFileSync(0, 'utf8') : (json ?? '{}'))
        const soapHeaders = parse('the SOAP headers', flags.soapHeaders ?? '{}')
        if (!isPlainObject(soapHeaders)) return command.error('error: the SOAP headers must be a JSON object')
        const ws = await createClient(
          wsdl,
          mergeClientOptions(clientOptionsOf(flags), {
            soapHeaders,
            onExchange: flags.trace ? (exchange) => warn(exchange.toText()) : undefined,
          }),
        )
        try {
          const isNamed = isPlainObject(args) || !(operation in ws)
          printJson(
            isNamed ? (await ws.$invoke(operation, args as object)).result : await ws[operation](...[args].flat()),
          )
        } catch (error) {
          if (error instanceof SoapFault && (flags.json || error.detail !== undefined)) {
            const { code, subcodes, message, type, detail } = error
            printJson({ fault: { code, subcodes, message, type, detail } })
          }
          throw error
        }
      },
    )
}
