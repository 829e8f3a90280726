import { type Command, Option } from 'commander'
import { configFlag, examples, hostFlag, listenPortFlag, profileFlag, wholeNumber } from '../flags.js'
import { print, reportError } from '../output.js'
import { type ServeFlags, startServer, stopOnSignals } from '../start-server.js'

interface Flags extends Omit<ServeFlags, 'paths'> {
  watch?: boolean
  workers?: number
}

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('Publish classes that have remote methods, their compiled output, or a WSDL with handlers.')
    .argument('[paths...]', 'files or folders of classes, folders of compiled output, or WSDLs (default: services)')
    .option(
      '--handlers <file>',
      "module that answers the one WSDL: a function for each operation, or the service's class",
    )
    .addOption(listenPortFlag('8080', 'port'))
    .addOption(hostFlag())
    .addOption(profileFlag())
    .option('-w, --watch', 'reload when a service, a file that it imports or the config changes')
    .addOption(
      new Option('--workers <number>', 'serve with so many processes')
        .argParser(wholeNumber(1, 1024))
        .conflicts('watch'),
    )
    .addOption(configFlag())
    .addHelpText(
      'after',
      examples(
        'castile serve --watch',
        'castile serve Calculator.ts --port 9000',
        'castile serve dist',
        'castile serve vendor.wsdl --handlers handlers.js',
      ),
    )
    .action(async (paths: string[], { watch, workers, ...flags }: Flags, command: Command) => {
      if (flags.handlers !== undefined && paths.length !== 1) command.error('error: --handlers goes with one WSDL')
      if (watch) return (await import('../watch/reloader.js')).serveAndWatch({ ...flags, paths })
      if (workers) return (await import('../workers/primary.js')).serveWithWorkers({ ...flags, paths }, workers)
      const { banner, close, ready } = await startServer({ ...flags, paths })
      const stop = stopOnSignals(close)
      print(banner)
      await ready.catch((error: unknown) => {
        reportError(error)
        stop()
      })
    })
}
