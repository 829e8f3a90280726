import { readFileSync, statSync } from 'node:fs'
import { type Command, Option } from 'commander'
import { VALUE_OPTIONS, type ValueOptions } from '../../codec/index.js'
import type { TypesOptions } from '../../typegen/index.js'
import {
  clientOptionsOf,
  contractCommand,
  examples,
  type LoadFlags,
  type PortFlags,
  schemaArgument,
  schemaFlag,
  withPortFlags,
} from '../flags.js'
import { report, writeOrCheck } from '../generated-file.js'
import { print } from '../output.js'

interface Flags extends LoadFlags, PortFlags, ValueOptions {
  out?: string
  embed?: boolean
  documents?: boolean
  name?: string
  importFrom?: TypesOptions['importFrom']
  schema?: string[]
}

const valueFlag = (flag: string, key: keyof ValueOptions): Option =>
  new Option(`${flag} <as>`, `as the option values.${key}`).choices(VALUE_OPTIONS[key].rules.json?.enum as string[])

/** Where letter case does not count, `-o calculator.ts` names the service's own `Calculator.ts`. */
function holdsOtherWork(file: string, generated: string): boolean {
  const stats = statSync(file, { throwIfNoEntry: false })
  const banner = generated.slice(0, generated.indexOf('.'))
  return stats?.isFile() === true && stats.size > 0 && !readFileSync(file, 'utf8').includes(banner)
}

export function addTypes(program: Command): void {
  withPortFlags(contractCommand(program, 'types', schemaArgument()))
    .description("Write TypeScript for a contract's calls and handlers, or for a schema's documents.")
    .option('-o, --out <file>', 'write it there (default: standard output)')
    .option('--embed', 'also export the contract itself, so that no WSDL is needed at run time')
    .option('--documents', "type the documents of a WSDL's schemas, in place of its calls")
    .option('--name <name>', 'name of the main interface (default: after the service, or after the file)')
    .option('--import-from <package>', 'castile (the default), castile/client or castile-client')
    .addOption(schemaFlag())
    .addOption(valueFlag('--long', 'long'))
    .addOption(valueFlag('--decimal', 'decimal'))
    .addOption(valueFlag('--date-time', 'dateTime'))
    .addOption(valueFlag('--any', 'any'))
    .addOption(valueFlag('--invalid', 'invalid'))
    .addOption(valueFlag('--arrays', 'arrays'))
    .addHelpText(
      'after',
      examples(
        'castile types Calculator.wsdl -o calculator-types.ts',
        'castile types vendor.wsdl -o vendor.ts --embed --long number',
        'castile types invoice.xsd -o invoice.ts --name Invoices',
      ),
    )
    .action(async (_: string, flags: Flags, command: Command) => {
      const { generateTypes } = await import('../../typegen/index.js')
      const { out, embed, documents, name, schema = [], long, decimal, dateTime, any, invalid, arrays } = flags
      const options = clientOptionsOf(flags)
      const chosen = Object.entries({ long, decimal, dateTime, any, invalid, arrays }).filter(([, choice]) => choice)
      // The contract goes by the name that was typed, so that the types can tell the config file's choices from the flags.
      const text = await generateTypes([command.args[0], ...schema], {
        ...options,
        config: flags.config,
        importFrom: flags.importFrom,
        embed,
        documents,
        name,
        values: Object.fromEntries(chosen),
      })
      if (out === undefined) return print(text.trimEnd())
      if (holdsOtherWork(out, text)) command.error(`error: ${out} exists, and castile types did not write it`)
      report([writeOrCheck(out, text)])
    })
}
