import type { Command } from 'commander'
import { ContractError } from '../../base/index.js'
import { findConfig } from '../../load/index.js'
import { type AppOptions, GATEWAY_APP_OPTIONS } from '../../options/index.js'
import {
  clientOptionsOf,
  contractCommand,
  endpointFlag,
  examples,
  type ListenFlags,
  type LoadFlags,
  operationsFlag,
  profileFlag,
  withListenFlags,
} from '../flags.js'
import { print } from '../output.js'
import { listeningOn, openApiLine, settingsFor, stopOnSignals } from '../start-server.js'

interface Flags extends LoadFlags, ListenFlags, Pick<AppOptions, 'profile' | 'rawXml'> {
  operations?: string[]
}

const MISPLACED_SECURITY =
  'security at the top level guards a SOAP server, and a gateway has none. Towards the service, it belongs in clients.<name>'

export function addGateway(program: Command): void {
  withListenFlags(contractCommand(program, 'gateway'))
    .description('Take POST /<operation> with JSON, and call a SOAP service.')
    .addOption(endpointFlag())
    .addOption(operationsFlag())
    .option('--raw-xml', 'let callers send $xml, $any and $attributes')
    .addOption(profileFlag())
    .addHelpText(
      'after',
      examples(
        'castile gateway Stock.wsdl --endpoint http://127.0.0.1:9000/Stock',
        'castile gateway billing --operations getInvoice',
      ),
    )
    .action(async (wsdl: string, flags: Flags) => {
      const { gateway } = await import('../../app/index.js')
      const { config, listenPort: port, host, profile } = flags
      const settings = await settingsFor({ paths: [], config, port, host, profile })
      if (settings.options.security) throw new ContractError(MISPLACED_SECURITY, { file: findConfig(config) })
      // The file's other options are for the classes that `serve` publishes.
      const saved = Object.entries(settings.options).filter(([key]) => key in GATEWAY_APP_OPTIONS)
      const app = await gateway(
        wsdl,
        { ...clientOptionsOf(flags), operations: flags.operations ?? settings.gateway?.operations },
        { ...Object.fromEntries(saved), rawXml: flags.rawXml ?? settings.options.rawXml },
      )
      const listening = await app.listen(settings.listeners)
      stopOnSignals(listening.close)
      print([listeningOn(listening), ...openApiLine(listening.url, app)].join('\n'))
    })
}
