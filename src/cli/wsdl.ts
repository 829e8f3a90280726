import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Command } from 'commander'
import { examples } from './flags.js'
import { print } from './output.js'

interface Flags {
  out?: string
}

export function addWsdl(program: Command): void {
  program
    .command('wsdl')
    .description('Generate the WSDL of each class that has remote methods.')
    .argument('<paths...>', 'files or folders of classes')
    .option('-o, --out <dir>', 'write <Name>.wsdl there (default: standard output, for one service)')
    .addHelpText('after', examples('castile wsdl services/Calculator.ts', 'castile wsdl services -o dist'))
    .action(async (paths: string[], { out }: Flags, command: Command) => {
      const { requireServices } = await import('../build/definitions.js')
      const { generateWsdl } = await import('../build/index.js')
      const wsdls = requireServices(paths).map((service) => ({ name: service.name, text: generateWsdl(service) }))
      if (out === undefined) {
        if (wsdls.length > 1)
          command.error(
            `error: there are several services (${wsdls.map(({ name }) => name).join(', ')}); name one file, or give -o <dir>`,
          )
        process.stdout.write(wsdls[0].text)
        return
      }
      mkdirSync(out, { recursive: true })
      for (const { name, text } of wsdls) {
        writeFileSync(join(out, `${name}.wsdl`), text)
        print(join(out, `${name}.wsdl`))
      }
    })
}
