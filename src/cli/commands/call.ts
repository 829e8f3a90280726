import { readFileSync } from 'node:fs'
import type { Command } from 'commander'
import { type Exchange, isPlainObject, messageOf, SoapFault } from '../../base/index.js'
import { createCaller, type Invocation, prepareJsonCall } from '../../client/index.js'
import { asPublicError, OWN_JSON_LIMITS, parseJson } from '../../codec/index.js'
import { decodeText, type RecordedExchange } from '../../transport/index.js'
import { indentXml } from '../../xml/index.js'
import {
  clientOptionsOf,
  contractCommand,
  endpointFlag,
  examples,
  type LoadFlags,
  type PortFlags,
  withPortFlags,
} from '../flags.js'
import { printJson, warn } from '../output.js'

interface Flags extends LoadFlags, PortFlags {
  soapHeaders?: string
  xml?: string
  trace?: boolean
  json?: boolean
}

export function addCall(program: Command): void {
  withPortFlags(contractCommand(program, 'call'))
    .description('Call an operation and print its result as JSON.')
    .argument('[operation]', 'name of the operation; with --xml, the Body names it')
    .argument('[json]', 'arguments: an object by name, or an array by position; - reads standard input')
    .option('--xml <file>', 'send a saved envelope, or the content of a Body; - reads standard input')
    .addOption(endpointFlag())
    .option('--soap-headers <json>', 'SOAP headers, by part name')
    .option('--trace', 'show the request and the reply on standard error, with secrets hidden')
    .option('--json', 'print a fault as JSON on standard output too')
    .addHelpText(
      'after',
      examples(
        `castile call 'http://127.0.0.1:8080/Calculator?wsdl' add '{"a":5,"b":10}'`,
        "castile call Calculator.wsdl add '[5,10]' --trace",
        'castile call Calculator.wsdl --xml request.xml',
      ),
    )
    .action(call)
}

function readSaved(file: string, command: Command): Buffer {
  try {
    return readFileSync(file === '-' ? 0 : file)
  } catch (error) {
    return command.error(`error: --xml ${file} cannot be read: ${messageOf(error)}`)
  }
}

async function call(
  wsdl: string,
  name: string | undefined,
  json: string | undefined,
  flags: Flags,
  command: Command,
): Promise<void> {
  if (name === undefined && flags.xml === undefined) command.error("error: missing required argument 'operation'")
  if (json !== undefined && flags.xml !== undefined)
    command.error('error: give either arguments or --xml, and not both')
  const parse = (what: string, given: string | Uint8Array): unknown => {
    try {
      return parseJson(typeof given === 'string' ? given : decodeText(given), OWN_JSON_LIMITS)
    } catch (error) {
      return command.error(`error: ${what} are not valid JSON: ${messageOf(asPublicError(error))}`)
    }
  }
  const args = parse('the arguments', json === '-' ? readFileSync(0) : (json ?? '{}'))
  const soapHeaders = parse('the SOAP headers', flags.soapHeaders ?? '{}')
  if (!isPlainObject(soapHeaders)) return command.error('error: the SOAP headers must be a JSON object')
  const xml = flags.xml === undefined ? undefined : readSaved(flags.xml, command)
  const trace = (exchange: Exchange): void => warn((exchange as RecordedExchange).formatted(indentXml))
  const client = await createCaller(wsdl, { ...clientOptionsOf(flags), onExchange: flags.trace ? trace : undefined })
  const send = async (): Promise<Invocation> => {
    if (xml) {
      const operation = (await import('../saved-message.js')).operationOf(client.port, xml, flags.xml as string, name)
      const [caller] = prepareJsonCall(client, operation, {}, soapHeaders)
      return caller.run(operation, {}, { xml })
    }
    const [caller, overload, named] = prepareJsonCall(client, name as string, args, soapHeaders)
    return caller.run(overload, named)
  }
  try {
    const { result, warnings } = await send()
    for (const { message } of warnings) warn(`warning: ${message}`)
    printJson(result)
  } catch (error) {
    if (error instanceof SoapFault && (flags.json || error.detail !== undefined)) {
      const { code, subcodes, message, type, detail } = error
      printJson({ fault: { code, subcodes, message, type, detail } })
    }
    throw error
  }
}
