import { existsSync } from 'node:fs'
import { basename, dirname, extname, join, relative, resolve } from 'node:path'
import type { Command } from 'commander'
import { portableDocuments } from '../../contract/index.js'
import { isUrl, loadModel } from '../../load/index.js'
import { clientOptionsOf, contractCommand, examples, type LoadFlags, withPortFlags } from '../flags.js'
import { report, writeOrCheck } from '../generated-file.js'
import { print, warn } from '../output.js'

interface Flags extends LoadFlags {
  out?: string
  force?: boolean
}

export function addScaffold(program: Command): void {
  withPortFlags(contractCommand(program, 'scaffold'))
    .description("Write a class that can take the place of a contract's service.")
    .option('-o, --out <file>', 'write it there (default: standard output)')
    .option('--force', 'replace the file if it exists')
    .addHelpText('after', examples("castile scaffold 'https://example.com/Billing.asmx?wsdl' -o services/Billing.ts"))
    .action(async (wsdl: string, flags: Flags, command: Command) => {
      const { out, force } = flags
      if (out !== undefined && !/\.[cm]?ts$/.test(out)) command.error('error: -o takes the name of a .ts file')
      if (out !== undefined && !force && existsSync(out))
        command.error(`error: ${out} exists, and may hold your own code; give --force to replace it`)
      const options = clientOptionsOf(flags)
      const contract = await loadModel(wsdl, options)
      const home = resolve(out === undefined ? '.' : dirname(out))
      // The old service will be switched off, so a contract that comes from there is saved beside the class.
      const needsCopy =
        options.rewriteUrl !== undefined ||
        contract.documents.some(({ location }) => isUrl(location) || !existsSync(location))
      const folder = join(home, `${out === undefined ? 'service' : basename(out, extname(out))}.contract`)
      const copies = needsCopy
        ? portableDocuments(contract).map(({ name, text }) => ({ file: join(folder, name), text }))
        : []
      const wsdlFile = relative(home, copies[0]?.file ?? contract.location).replaceAll('\\', '/')

      const { scaffold } = await import('../../build/index.js')
      const { service, port, binding } = options
      const { source, reasons } = scaffold(contract, { service, port, binding, wsdlFile })
      const keepsContract = reasons.length > 0
      if (keepsContract)
        warn(['The class serves the old contract, which needs more than a class can say:', ...reasons].join('\n  '))
      if (out !== undefined)
        return report(
          [{ file: out, text: source }, ...(keepsContract ? copies : [])].map(({ file, text }) =>
            writeOrCheck(file, text),
          ),
        )
      if (keepsContract && needsCopy) warn(`Save the contract for it with: castile pull <wsdl> -o ${basename(folder)}`)
      print(source.trimEnd())
    })
}
