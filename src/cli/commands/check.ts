import { readFile } from 'node:fs/promises'
import type { Command } from 'commander'
import type { Finding, PeerResult } from '../../testing/index.js'
import { clientOptionsOf, contractCommand, examples, type LoadFlags, withPortFlags } from '../flags.js'
import { EXIT, print, printJson } from '../output.js'

interface CheckFlags extends LoadFlags {
  json?: boolean
  peers?: boolean
  request?: string
  reply?: string
  operation?: string
}

export function addCheck(program: Command): void {
  withPortFlags(contractCommand(program, 'check'))
    .description('Check a contract against WS-I Basic Profile 1.1, or a message against the contract.')
    .option('--request <file>', 'check this captured request')
    .option('--reply <file>', 'check this captured reply')
    .option('--operation <name>', "the message's operation (default: found from the Body)")
    .option('--peers', 'let npm soap, zeep and PHP, where installed, call a local mock of the contract')
    .option('--json', 'print JSON')
    .addHelpText('after', examples('castile check vendor.wsdl', 'castile check vendor.wsdl --reply reply.xml'))
    .action(async (wsdl: string, flags: CheckFlags, command: Command) => {
      const { operation } = flags
      if (operation && !flags.request && !flags.reply) command.error('error: --operation needs --request or --reply')
      const { check } = await import('../../testing/index.js')
      const [request, reply] = await Promise.all(
        [flags.request, flags.reply].map((file) => (file === undefined ? file : readFile(file))),
      )
      const findings = (await check(wsdl, { ...clientOptionsOf(flags), request, reply, operation })).map((one) =>
        one.rule === 'request' || one.rule === 'reply' ? { ...one, file: flags[one.rule] } : one,
      )
      const canLoad = findings.every(({ rule }) => rule !== 'load')
      const peers =
        flags.peers && canLoad
          ? await (await import('../../testing/index.js')).checkPeers(wsdl, clientOptionsOf(flags))
          : undefined
      if (flags.json) printJson({ findings, peers })
      else print([...findings.map(findingText), summary(findings.length), ...(peers ?? []).map(peerText)].join('\n'))
      if (findings.length > 0 || peers?.some(({ status }) => status === 'fails')) process.exitCode = EXIT.finding
    })
}

const summary = (count: number): string => `${count || 'No'} finding${count === 1 ? '' : 's'}.`

const peerText = ({ peer, status, calls, problem = '' }: PeerResult): string =>
  `${peer.padEnd(10)}${status.padEnd(15)}${calls ? `${calls.passed} of ${calls.tried} calls  ` : ''}${problem}`.trimEnd()

const findingText = ({ rule, message, file, line, remedy }: Finding): string =>
  `${file}${line ? `:${line}` : ''}: ${rule}: ${message}\n    ${remedy}`
