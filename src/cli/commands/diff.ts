import type { Command } from 'commander'
import { loadContract } from '../../load/index.js'
import { configFlag, examples } from '../flags.js'
import { EXIT, print, printJson } from '../output.js'

export function addDiff(program: Command): void {
  program
    .command('diff')
    .description('List the changes between two contracts, each as breaking or compatible for existing callers.')
    .argument('<old>', "URL or file of the WSDL that callers use, or a client's name in the config file")
    .argument('<new>', 'the WSDL that replaces it')
    .option('--json', 'print JSON')
    .addOption(configFlag())
    .addHelpText('after', examples('castile diff released/Billing.wsdl wsdl/Billing.wsdl'))
    .action(async (old: string, next: string, { json, config }: { json?: boolean; config?: string }) => {
      const { diff } = await import('../../testing/index.js')
      const changes = await diff(await loadContract(old, { config }), await loadContract(next, { config }))
      const lines = changes.map(
        ({ breaking, path, message }) => `${breaking ? 'breaking  ' : 'compatible'}  ${path}: ${message}`,
      )
      if (json) printJson(changes)
      else print(lines.join('\n') || 'No changes.')
      if (changes.some(({ breaking }) => breaking)) process.exitCode = EXIT.finding
    })
}
