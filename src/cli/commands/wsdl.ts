import { join } from 'node:path'
import { type Command, Option } from 'commander'
import type { WsdlOptions } from '../../build/index.js'
import { javaNameClashes } from '../../contract/index.js'
import { loadModel } from '../../load/index.js'
import { examples, httpUrl } from '../flags.js'
import { report, writeOrCheck } from '../generated-file.js'
import { printJson, warn } from '../output.js'

interface Flags extends Omit<WsdlOptions, 'soapVersion'> {
  out?: string
  check?: boolean
  json?: boolean
  soap?: WsdlOptions['soapVersion']
}

interface Wsdl {
  name: string
  text: string
}

export function addWsdl(program: Command): void {
  program
    .command('wsdl')
    .description('Generate the WSDL of each class that has remote methods.')
    .argument('<paths...>', 'files or folders of classes')
    .option('-o, --out <dir>', 'write <Name>.wsdl there (default: standard output, for one service)')
    .option('--check', 'write nothing, and fail if a file in the folder is missing or stale')
    .addOption(new Option('--style <style>', "in place of the class's").choices(['document', 'rpc', 'rpc-encoded']))
    .addOption(new Option('--soap <version>', "in place of the class's").choices(['1.1', '1.2', 'both']))
    .option('--default-namespace <uri>', 'for a class that names no namespace')
    .option('--address <url>', 'the URL of the service; with several, the URL before their paths', httpUrl)
    .option('--templates <dir>', "a folder whose files replace Castile's WSDL templates")
    .option('--json', 'report as JSON')
    .addHelpText(
      'after',
      examples(
        'castile wsdl services/Calculator.ts',
        'castile wsdl services -o dist',
        'castile wsdl services -o dist --check',
      ),
    )
    .action(async (paths: string[], flags: Flags, command: Command) => {
      const { out, check, json } = flags
      if (check && out === undefined) command.error('error: --check needs -o <dir>, the folder to compare with')
      if (out?.endsWith('.wsdl'))
        command.error('error: -o takes a folder; for a file of your choice, redirect standard output')
      const wsdls = await generate(paths, flags)
      for (const wsdl of wsdls) await warnOfJavaNames(wsdl)
      if (out !== undefined)
        return report(
          wsdls.map(({ name, text }) => ({ name, ...writeOrCheck(join(out, `${name}.wsdl`), text, check) })),
          json,
        )
      if (json) return printJson(wsdls)
      if (wsdls.length > 1) {
        const names = wsdls.map(({ name }) => name).join(', ')
        command.error(`error: there are several services (${names}); name one file, or give -o <dir>`)
      }
      for (const { text } of wsdls) process.stdout.write(text)
    })
}

async function warnOfJavaNames({ name, text }: Wsdl): Promise<void> {
  // A user's template may import what is not in reach here, and that is no reason to fail.
  const contract = /(schemaLocation|import\b[^>]*\slocation)=/.test(text) ? undefined : await loadModel(text)
  for (const pair of contract ? javaNameClashes(contract) : []) {
    const [first, second] = pair.map((node) => `the ${node.local} ${node.attribute('name')}`)
    warn(
      `Warning: in ${name}, ${second} and ${first} become one Java class, so wsimport refuses the contract. ` +
        'Rename one, or set distinctNames: true in its @service.',
    )
  }
}

async function generate(
  paths: string[],
  { style, soap, address, defaultNamespace, templates }: Flags,
): Promise<Wsdl[]> {
  const { generateWsdl, requireServices } = await import('../../build/index.js')
  const services = requireServices(paths)
  return services.flatMap((service) => {
    const { name, path, wsdlFile } = service
    if (wsdlFile) {
      // A copy in another folder would lose its imports.
      warn(`${name} is left out: its contract is ${wsdlFile}`)
      return []
    }
    const overridden = { ...service, style: style ?? service.style, soapVersion: soap ?? service.soapVersion }
    const url = address && services.length > 1 ? address.replace(/\/$/, '') + path : address
    return { name, text: generateWsdl(overridden, { address: url, defaultNamespace, templates }) }
  })
}
