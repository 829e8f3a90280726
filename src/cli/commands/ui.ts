import { type Command, Option } from 'commander'
import { CONFIG_FILE, findConfig } from '../../load/index.js'
import { examples, givenOptionsOf, httpUrl, storedAs, wholeNumber, withLoadFlags } from '../flags.js'
import { print } from '../output.js'
import { stopOnSignals } from '../start-server.js'

async function configuredClients(config?: string): Promise<string[]> {
  const file = findConfig(config)
  return file ? (await import('../../config/index.js')).clientNames(file) : []
}

/** Adds `castile ui`. */
export function addUi(program: Command): void {
  const port = new Option('-p, --port <number>', 'port to listen on; 0 takes a free one (default: 8765, or a free one)')
  withLoadFlags(program.command('ui'))
    .description('Open the workbench: explore contracts and call their services from a browser.')
    .argument('[wsdl...]', "URLs or files of WSDLs, or clients' names (default: every client in the config file)")
    .option('--endpoint <url>', "address to call, in place of the contract's", httpUrl)
    .addOption(storedAs('listenPort', port.argParser(wholeNumber(0, 65_535))))
    .addHelpText('after', examples('castile ui Partner.wsdl', 'castile ui'))
    .action(async (given: string[], flags: { config?: string; listenPort?: number }, command: Command) => {
      const sources = given.length > 0 ? given : await configuredClients(flags.config)
      if (sources.length === 0)
        return command.error(`error: name a WSDL, or list clients in ${flags.config ?? CONFIG_FILE}`)
      const { startUi } = await import('../../workbench/index.js')
      const { url, close } = await startUi({
        sources,
        clientOptions: givenOptionsOf(command),
        loadsAtStart: given.length > 0,
        port: flags.listenPort,
      })
      stopOnSignals(close)
      print(`Open ${url}\n  Whoever has this address can call with your credentials. Ctrl-C stops the workbench.`)
    })
}
