import { Argument, type Command, InvalidArgumentError, Option } from 'commander'
import { type ConfigChoice, resolveSource } from '../load/index.js'
import type { ClientOptions } from '../options/index.js'
import { isHttpUrl } from '../transport/index.js'

export const wholeNumber =
  (least: number, most = Number.MAX_SAFE_INTEGER) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text)
    throw new InvalidArgumentError(
      `It must be a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ' up'}.`,
    )
  }

export function httpUrl(text: string): string {
  if (isHttpUrl(text)) return text
  throw new InvalidArgumentError('It must be an http or https URL.')
}

function addHeader(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([\w-]+):\s*(.*)$/.exec(text) ?? []
  if (!name) throw new InvalidArgumentError('It must look like "Name: value".')
  return { ...earlier, [name]: value }
}

/** A query in the first URL may hold `=` too, so the cut is before the last URL, or else at the last `=`. */
function addRewrite(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, from, to] = /^(https?:.+?)=((?:https?|file):.+)$/i.exec(text) ?? /^(https?:.+)=(.+)$/i.exec(text) ?? []
  if (!from) throw new InvalidArgumentError('It must look like http://old/=http://new/ or http://old/=schemas/.')
  return { ...earlier, [from]: to }
}

export interface LoadFlags {
  rewriteUrl?: Record<string, string>
  username?: string
  password?: string
  header?: Record<string, string>
  timeout?: number
  endpoint?: string
  config?: string
  /** The flags over the config file's options. It is set before the action runs. */
  clientOptions: ClientOptions
}

export interface PortFlags {
  service?: string
  port?: string
  binding?: string
}

export const configFlag = (): Option => new Option('--config <file>', 'config file (default: castile.config.json)')

/** A command whose first argument is a contract. Its action gets the contract that a client's name stands for. */
export function contractCommand(
  program: Command,
  name: string,
  argument = new Argument('<wsdl>', "URL or file of the WSDL, or a client's name in the config file"),
): Command {
  return withLoadFlags(program.command(name).addArgument(argument)).hook('preAction', resolveContract)
}

/** The flags for fetching a contract and calling its service. */
export function withLoadFlags(command: Command): Command {
  return command
    .option('--username <name>', 'user for HTTP authentication')
    .addOption(new Option('--password <text>', 'password for HTTP authentication').env('CASTILE_PASSWORD'))
    .option('-H, --header <header>', 'HTTP header, as "Name: value"; may be repeated', addHeader)
    .option(
      '--rewrite-url <from=to>',
      'replace the start of URLs in the contract by a URL or a path; may be repeated',
      addRewrite,
    )
    .option('--timeout <ms>', 'milliseconds to wait (default: 60000)', wholeNumber(1))
    .addOption(configFlag())
}

/** The client's options that a command's flags give. */
export function givenOptionsOf(command: Command): ClientOptions & ConfigChoice {
  const { username, password, header, timeout, rewriteUrl, endpoint, config, service, port, binding } = command.opts<
    LoadFlags & PortFlags
  >()
  return { username, password, headers: header, timeout, rewriteUrl, endpoint, config, service, port, binding }
}

async function resolveContract(command: Command): Promise<void> {
  const { source, options } = await resolveSource(command.args[0], givenOptionsOf(command))
  command.processedArgs[0] = String(source)
  command.setOptionValue('clientOptions', options)
}

/** `portFlag` is spelt otherwise in a command where `--port` is a number. */
export function withPortFlags(command: Command, portFlag = '--port'): Command {
  return command
    .option('--service <name>', 'service of the contract (default: the first)')
    .addOption(
      storedAs('port', new Option(`${portFlag} <name>`, 'port of the contract (default: the first SOAP port)')),
    )
    .option('--binding <name>', 'binding of the contract')
}

export const endpointFlag = (): Option =>
  new Option('--endpoint <url>', "address to call, in place of the contract's").argParser(httpUrl)

export const repeatable = (flags: string, description: string): Option =>
  new Option(flags, `${description}; may be repeated`).argParser((text, earlier: string[] = []) => [...earlier, text])

/** For a contract command that takes an XML Schema too. */
export const schemaArgument = (): Argument =>
  new Argument('<wsdl>', "URL or file of the WSDL or of an XML Schema, or a client's name in the config file")

export const schemaFlag = (): Option => repeatable('--schema <xsd>', 'load this XML Schema too')

export const profileFlag = (): Option =>
  new Option('--profile <name>', 'development shows callers the messages of errors').choices([
    'production',
    'development',
  ])

export const operationsFlag = (): Option =>
  new Option('--operations <names>', 'operations to offer, with commas between them (default: all)').argParser(
    (text, earlier: string[] = []) => [...earlier, ...text.split(',').map((name) => name.trim())],
  )

export interface ListenFlags {
  listenPort?: number
  host?: string
}

/** Every contract command reads the contract's port from `port`, whichever flag sets it. */
const storedAs = (key: string, option: Option): Option => Object.assign(option, { attributeName: () => key })

export function listenPortFlag(usual = '8080', key = 'listenPort'): Option {
  const flag = new Option('-p, --port <number>', `port to listen on; 0 takes a free one (default: ${usual})`)
  return storedAs(key, flag.argParser(wholeNumber(0, 65_535)))
}

export const hostFlag = (): Option => new Option('--host <address>', 'address to listen on (default: 127.0.0.1)')

/** For a contract command that listens. */
export const withListenFlags = (command: Command): Command =>
  withPortFlags(command.addOption(listenPortFlag()).addOption(hostFlag()), '--wsdl-port')

export const clientOptionsOf = (flags: LoadFlags): ClientOptions => flags.clientOptions

export const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`
