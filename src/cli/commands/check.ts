import { readFile } from 'node:fs/promises'
import type { Command } from 'commander'
import type { Finding, PeerResult } from '../../testing/index.js'
import {
  clientOptionsOf,
  contractCommand,
  examples,
  type LoadFlags,
  repeatable,
  schemaArgument,
  schemaFlag,
  withPortFlags,
} from '../flags.js'
import { EXIT, print, printJson } from '../output.js'

interface CheckFlags extends LoadFlags {
  json?: boolean
  peers?: boolean
  request?: string
  reply?: string
  operation?: string
  document?: string[]
  unsigned?: boolean
  schema?: string[]
}

export function addCheck(program: Command): void {
  withPortFlags(contractCommand(program, 'check', schemaArgument()))
    .description(
      'Check a contract against WS-I Basic Profile 1.1, a message against the contract, or a document against a schema.',
    )
    .option('--request <file>', 'check this captured request')
    .option('--reply <file>', 'check this captured reply')
    .option('--operation <name>', "the message's operation (default: found from the Body)")
    .addOption(repeatable('--document <file>', 'check this document, which has no envelope'))
    .option('--unsigned', 'let a document lack its required Signature')
    .addOption(schemaFlag())
    .option('--peers', 'let npm soap, zeep and PHP, where installed, call a local mock of the contract')
    .option('--json', 'print JSON')
    .addHelpText(
      'after',
      examples(
        'castile check vendor.wsdl',
        'castile check vendor.wsdl --reply reply.xml',
        'castile check invoice.xsd --document invoice.xml',
      ),
    )
    .action(async (wsdl: string, flags: CheckFlags, command: Command) => {
      if (flags.operation && !flags.request && !flags.reply)
        command.error('error: --operation needs --request or --reply')
      if (flags.unsigned && !flags.document) command.error('error: --unsigned needs --document')
      const findings = await findingsOf([wsdl, ...(flags.schema ?? [])], flags)
      const canLoad = findings.every(({ rule }) => rule !== 'load')
      const peers =
        flags.peers && canLoad
          ? await (await import('../../testing/index.js')).checkPeers(wsdl, clientOptionsOf(flags))
          : undefined
      if (flags.json) printJson({ findings, peers })
      else print([...findings.map(findingText), summary(findings.length), ...(peers ?? []).map(peerText)].join('\n'))
      if (findings.some(({ isWarning }) => !isWarning) || peers?.some(({ status }) => status === 'fails'))
        process.exitCode = EXIT.finding
    })
}

async function findingsOf(sources: string[], flags: CheckFlags): Promise<Finding[]> {
  const { check } = await import('../../testing/index.js')
  const { operation, unsigned, document: documents = [] } = flags
  const options = clientOptionsOf(flags)
  const [request, reply] = await Promise.all(
    [flags.request, flags.reply].map((file) => (file === undefined ? file : readFile(file))),
  )
  const found =
    request || reply || documents.length === 0 ? await check(sources, { ...options, request, reply, operation }) : []
  let findings = found.map((one) =>
    one.rule === 'request' || one.rule === 'reply' ? { ...one, file: flags[one.rule] } : one,
  )
  for (const file of documents) {
    if (findings.some(({ rule }) => rule === 'load')) break
    const inFile = await check(sources, { ...options, document: await readFile(file), unsigned })
    findings = findings.concat(inFile.map((one) => (one.rule === 'document' ? { ...one, file } : one)))
  }
  return findings
}

const summary = (count: number): string => `${count || 'No'} finding${count === 1 ? '' : 's'}.`

const peerText = ({ peer, status, calls, problem = '' }: PeerResult): string =>
  `${peer.padEnd(10)}${status.padEnd(15)}${calls ? `${calls.passed} of ${calls.tried} calls  ` : ''}${problem}`.trimEnd()

const findingText = ({ rule, message, file, line, remedy, isWarning }: Finding): string =>
  `${file}${line ? `:${line}` : ''}: ${isWarning ? 'warning: ' : ''}${rule}: ${message}\n    ${remedy}`
