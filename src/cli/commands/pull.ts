import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Command } from 'commander'
import { portableDocuments } from '../../contract/index.js'
import { loadSchemas } from '../../load/index.js'
import { clientOptionsOf, contractCommand, examples, type LoadFlags, schemaArgument } from '../flags.js'
import { print, printJson, warn } from '../output.js'

export function addPull(program: Command): void {
  contractCommand(program, 'pull', schemaArgument())
    .description('Save a contract or a schema with all that it imports, for use offline.')
    .requiredOption('-o, --out <dir>', 'folder to write to; the first file that is listed is the one to load')
    .option('--json', 'print JSON')
    .addHelpText('after', examples("castile pull 'https://example.com/Billing?wsdl' -o contracts/billing"))
    .action(async (wsdl: string, flags: LoadFlags & { out: string; json?: boolean }) => {
      const { model: contract } = await loadSchemas(wsdl, clientOptionsOf(flags))
      mkdirSync(flags.out, { recursive: true })
      const files = portableDocuments(contract).map(({ name, text }) => {
        writeFileSync(join(flags.out, name), text)
        return join(flags.out, name)
      })
      for (const { failure } of contract.documents.flatMap(({ links }) => links)) {
        if (failure) warn(`Left out, and not needed: ${failure.message}`)
      }
      if (flags.json) printJson({ [contract.isWsdl ? 'wsdl' : 'schema']: files[0], files })
      else print(files.join('\n'))
    })
}
