import type { Command } from 'commander'
import { CONFIG_FILE, findConfig } from '../../load/index.js'
import { endpointFlag, examples, givenOptionsOf, listenPortFlag, withLoadFlags } from '../flags.js'
import { print } from '../output.js'
import { stopOnSignals } from '../start-server.js'

async function configuredClients(config?: string): Promise<string[]> {
  const file = findConfig(config)
  return file ? (await import('../../config/index.js')).clientNames(file) : []
}

export function addUi(program: Command): void {
  withLoadFlags(program.command('ui'))
    .description('Open the workbench: explore contracts and call their services from a browser.')
    .argument('[wsdl...]', "URLs or files of WSDLs, or clients' names (default: every client in the config file)")
    .addOption(endpointFlag())
    .addOption(listenPortFlag('8765, or a free one'))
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
