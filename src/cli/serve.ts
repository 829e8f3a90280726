import { type Command, Option } from 'commander'
import type { AppOptions } from '../server/options.js'
import { examples, wholeNumber } from './flags.js'
import { print } from './output.js'

interface Flags {
  port?: number
  host?: string
  profile?: AppOptions['profile']
}

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('Publish the classes that have remote methods.')
    .argument('[paths...]', 'files or folders of classes (default: services)')
    .option('-p, --port <number>', 'port to listen on; 0 takes a free one (default: 8080)', wholeNumber(0, 65_535))
    .option('--host <address>', 'address to listen on (default: 127.0.0.1)')
    .addOption(
      new Option('--profile <name>', 'development shows callers the messages of errors').choices([
        'production',
        'development',
      ]),
    )
    .addHelpText('after', examples('castile serve', 'castile serve Calculator.ts --port 9000'))
    .action(async (paths: string[], { port, host, profile }: Flags) => {
      const { publish } = await import('../server/index.js')
      const app = await publish(paths.length > 0 ? paths : 'services', { profile })
      const { url } = await app.listen({ port, host })
      print(
        [
          `Listening on ${url}`,
          ...app.services.map(({ name, path }) => `  ${name}  ${url}${encodeURI(path)}?wsdl`),
        ].join('\n'),
      )
    })
}
