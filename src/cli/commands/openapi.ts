import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { Argument, type Command } from 'commander'
import { ContractError } from '../../base/index.js'
import { BoundPort } from '../../client/index.js'
import type { ContractModel } from '../../contract/index.js'
import { findConfig, isScript, loadModel } from '../../load/index.js'
import type { ClientOptions } from '../../options/index.js'
import type { RoutedService } from '../../rest/index.js'
import {
  clientOptionsOf,
  contractCommand,
  examples,
  httpUrl,
  type LoadFlags,
  operationsFlag,
  type PortFlags,
  withPortFlags,
} from '../flags.js'
import { report, writeOrCheck } from '../generated-file.js'

interface Flags extends LoadFlags, PortFlags {
  out?: string
  check?: boolean
  json?: boolean
  address?: string
  gateway?: boolean
  operations?: string[]
}

const TYPESCRIPT = /(?<!\.d)\.[cm]?tsx?$/

const isFolder = (source: string): boolean => existsSync(source) && statSync(source).isDirectory()
const holdsClasses = (source: string): boolean => isScript(source) || isFolder(source)

/**
 * A folder stands for the WSDLs directly in it, unless TypeScript source lies beside them. This is wider than the rule
 * of `publish`: a vendor's WSDL counts too, and so does a folder that has its sources further down.
 */
function expanded(source: string): string[] {
  const names = isFolder(source) ? readdirSync(source).sort() : []
  const wsdls = names.filter((name) => name.endsWith('.wsdl')).map((name) => join(source, name))
  return wsdls.length > 0 && !names.some((name) => TYPESCRIPT.test(name)) ? wsdls : [source]
}

async function contractsIn(sources: string[], options: ClientOptions): Promise<ContractModel[]> {
  const wsdls = sources.filter((source) => !holdsClasses(source))
  if (wsdls.length < sources.length) {
    const { requireServices, wsdlOf } = await import('../../build/index.js')
    wsdls.unshift(...requireServices(sources.filter(holdsClasses)).map((service) => wsdlOf(service)))
  }
  return Promise.all(wsdls.map((wsdl) => loadModel(wsdl, options)))
}

/** The services whose routes are described: the contracts' own, or else that of a gateway in front of one WSDL. */
async function servicesIn(sources: string[], flags: Flags, offered?: string[]): Promise<RoutedService[]> {
  const { PublishedService } = await import('../../server/index.js')
  const { gatewayService, withDeclaredRoutes } = await import('../../rest/index.js')
  const options = clientOptionsOf(flags)
  const contracts = await contractsIn(sources, options)
  const routed = contracts
    .map((contract) => withDeclaredRoutes(new PublishedService(contract, { handlers: {} }, {}, options), {}))
    .filter(({ routes }) => routes.length > 0)
  if (routed.length > 0 && !flags.gateway) return routed
  if (!flags.gateway && (sources.length > 1 || holdsClasses(sources[0])))
    throw new ContractError(
      `No method in ${sources.join(', ')} has a route; give one with @remote({ http: 'GET /users/{id}' })`,
    )
  if (contracts.length > 1) throw new ContractError('A gateway stands in front of one service; name one file')
  return [gatewayService(new BoundPort(contracts[0], options), options, offered, {})]
}

export function addOpenApi(program: Command): void {
  const source = new Argument('<source>', "file or folder of classes or WSDLs, URL of a WSDL, or a client's name")
  withPortFlags(contractCommand(program, 'openapi', source))
    .description('Write the OpenAPI 3.1 document of routes, or of a gateway for a WSDL that has none.')
    .argument('[more...]', 'further classes or built WSDLs of the same app')
    .option('-o, --out <file>', 'write it there (default: standard output)')
    .option('--check', 'write nothing, and fail if the file is missing or stale')
    .option('--address <url>', 'the URL that the paths start from (default: publicUrl of the config file)', httpUrl)
    .option('--gateway', 'describe a gateway even if the contract has routes')
    .addOption(operationsFlag().implies({ gateway: true }))
    .option('--json', 'report as JSON')
    .addHelpText(
      'after',
      examples('castile openapi services -o openapi.json', 'castile openapi Stock.wsdl -o stock.json'),
    )
    .action(async (first: string, more: string[], flags: Flags, command: Command) => {
      const { out, check, json } = flags
      if (check && out === undefined) command.error('error: --check needs -o <file>, the file to compare with')
      const file = findConfig(flags.config)
      const settings = file ? (await import('../../config/index.js')).documentSettings(file) : {}
      const services = await servicesIn(
        [first, ...more].flatMap(expanded),
        flags,
        flags.operations ?? settings.gateway?.operations,
      )
      // It refuses routes that clash, as a server would.
      const { createApp } = await import('../../app/index.js')
      createApp(services, { openApi: settings.openApi, health: false })
      const { documentFor, withServer } = await import('../../rest/index.js')
      const document = withServer(
        documentFor(services, settings),
        (flags.address ?? settings.publicUrl)?.replace(/\/$/, ''),
      )
      const text = `${JSON.stringify(document, undefined, 2)}\n`
      if (out === undefined) process.stdout.write(text)
      else report([writeOrCheck(out, text, check)], json)
    })
}
