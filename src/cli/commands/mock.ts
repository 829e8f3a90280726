import { type Command, Option } from 'commander'
import { messageOf } from '../../base/index.js'
import { loadModel } from '../../load/index.js'
import {
  clientOptionsOf,
  contractCommand,
  examples,
  httpUrl,
  type ListenFlags,
  type LoadFlags,
  repeatable,
  withListenFlags,
} from '../flags.js'
import { print } from '../output.js'
import { stopOnSignals } from '../start-server.js'

interface Flags extends LoadFlags, ListenFlags {
  path?: string
  publicUrl?: string
  answers?: string
  watch?: boolean
  proxy?: string
  record?: string
  replay?: string
  ignore?: string[]
  understands?: string[]
  strict?: boolean
  allowMissing?: boolean
}

const NEEDS = { watch: 'answers', record: 'proxy', ignore: 'replay' } as const

export function addMock(program: Command): void {
  withListenFlags(contractCommand(program, 'mock'))
    .description('Serve a contract, and answer each call by rules, from a recording or with an example.')
    .option('--path <path>', "path to answer at (default: the service's name)")
    .option('--public-url <url>', 'address under which callers reach the mock, if that is another', httpUrl)
    .option('--answers <file>', 'JSON file of results and rules, by the name of the operation')
    .option('-w, --watch', 'reload the answers when their file changes')
    .option('--proxy <url>', 'pass the calls that nothing answers on to the service at this address', httpUrl)
    .addOption(new Option('--record <file>', 'write the calls that are passed on to this file').conflicts('replay'))
    .option('--replay <file>', 'answer from a recording')
    .addOption(repeatable('--ignore <path>', 'argument that --replay does not compare, such as order.sentAt'))
    .addOption(repeatable('--understands <header>', 'undeclared SOAP header that may have mustUnderstand'))
    .option('--strict', 'turn off all tolerance in reading requests')
    .option('--allow-missing', 'let required values be absent or nil')
    .addHelpText(
      'after',
      examples(
        'castile mock Partner.wsdl',
        'castile mock Partner.wsdl -p 0 --answers answers.json --watch',
        'castile mock Partner.wsdl --proxy https://partner.example/soap --record calls.json',
        'castile mock Partner.wsdl --replay calls.json --ignore order.sentAt',
      ),
    )
    .action(serveMock)
}

async function serveMock(wsdl: string, flags: Flags, command: Command): Promise<void> {
  for (const [flag, needed] of Object.entries(NEEDS))
    if (flags[flag as keyof Flags] && !flags[needed]) command.error(`error: --${flag} needs --${needed}`)
  const { mockModel } = await import('../../testing/index.js')
  const { path, publicUrl, answers, proxy, record, replay, ignore, understands, strict } = flags
  const options = clientOptionsOf(flags)
  const { service, port, binding, limits } = options
  const { app, responder, portNames } = mockModel(
    await loadModel(wsdl, options),
    { service, port, binding, path, target: proxy, record, replay, ignore },
    // The caller is told why an answer does not fit the schema.
    {
      profile: 'development',
      strict,
      missing: flags.allowMissing ? 'allow' : undefined,
      limits,
      publicUrl,
      understands,
    },
    options,
  )
  const answersFile = answers === undefined ? undefined : await import('../answers-file.js')
  try {
    answersFile?.loadAnswers(answers as string, responder)
  } catch (error) {
    command.error(`error: --answers ${messageOf(error)}`)
  }
  const { url, close } = await app.listen({ port: flags.listenPort, host: flags.host })
  stopOnSignals(close)
  // Only now, since a watcher would keep the process alive after a port that is in use.
  if (flags.watch) await answersFile?.watchAnswers(answers as string, responder)
  const lines = app.services.map(({ name, path }, index) => {
    const ports = app.services.length > 1 ? `  (${portNames[index].join(', ')})` : ''
    return `  ${name}  ${url}${encodeURI(path)}?wsdl${ports}`
  })
  print([`Listening on ${url}`, ...lines, `  Journal  ${url}/__castile/calls`].join('\n'))
}
