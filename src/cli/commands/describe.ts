import type { Command } from 'commander'
import { append, replaceInSlices } from '../../base/index.js'
import {
  createClient,
  type Description,
  describeSchema,
  type OperationDescription,
  type ParameterDescription,
  type PolicyDescription,
  type RootDescription,
  type SchemaDescription,
} from '../../client/index.js'
import { codecOptionsFor } from '../../codec/index.js'
import { type Contract, contractOf, loadSchemas } from '../../load/index.js'
import {
  clientOptionsOf,
  contractCommand,
  examples,
  type LoadFlags,
  type PortFlags,
  schemaArgument,
  withPortFlags,
} from '../flags.js'
import { print, printJson } from '../output.js'

export function addDescribe(program: Command): void {
  withPortFlags(contractCommand(program, 'describe', schemaArgument()))
    .description("Show a contract's operations, or a schema's root elements.")
    .option('--json', 'print JSON')
    .addHelpText(
      'after',
      examples(
        "castile describe 'http://127.0.0.1:8080/Calculator?wsdl'",
        'castile describe vendor.wsdl --json',
        'castile describe invoice.xsd',
      ),
    )
    .action(async (wsdl: string, flags: LoadFlags & PortFlags & { json?: boolean }) => {
      const options = clientOptionsOf(flags)
      const { model } = await loadSchemas(wsdl, options)
      if (!model.isWsdl) {
        const schema = describeSchema(model, codecOptionsFor('client', options))
        return flags.json ? printJson(schema) : print(schemaText(schema))
      }
      const contract = contractOf(model)
      const description = (await createClient(contract, options)).$describe()
      if (flags.json) printJson(description)
      else print(descriptionText(description, contract))
    })
}

const oneLine = (text: string): string => replaceInSlices(text, /\s+/g, ' ', /\S/g)

const section = (title: string, lines: string[]): string[] => (lines.length > 0 ? ['', title, ...lines] : [])

const undefinedSection = (names: string[]): string[] =>
  section(
    'Defined nowhere, and read as anyType:',
    names.map((name) => `  ${name}`),
  )

const listText = (parameters: ParameterDescription[]): string =>
  parameters.map((one) => `${one.name}${one.optional ? '?' : ''}: ${one.type}`).join(', ')

function schemaText({ roots, undefinedTypes }: SchemaDescription): string {
  const byNamespace = new Map<string, RootDescription[]>()
  for (const root of roots) append(byNamespace, root.namespace, root)
  return [
    `XML Schema with ${roots.length || 'no'} root element${roots.length === 1 ? '' : 's'}`,
    ...[...byNamespace].flatMap(([namespace, some]) =>
      section(`In ${namespace || 'no namespace'}:`, some.flatMap(rootLines)),
    ),
    ...undefinedSection(undefinedTypes),
  ].join('\n')
}

function rootLines({ name, type, members, documentation, problem }: RootDescription): string[] {
  if (problem) return [`  ${name} cannot be used: ${problem}`]
  const value = members.length > 0 ? `{ ${listText(members)} }` : type
  return [`  ${name}: ${value}`, ...(documentation ? [`      ${oneLine(documentation)}`] : [])]
}

function descriptionText(description: Description, contract: Contract): string {
  const { service, port, binding, soapVersion, endpoint, documentation, operations, undefinedTypes } = description
  const others = contract.services.flatMap(({ name, ports }) =>
    ports.filter((one) => name !== service || one.name !== port).map((one) => `  --service ${name} --port ${one.name}`),
  )
  return [
    `${service ? `${service}, port ${port}` : `Binding ${binding}`} (SOAP ${soapVersion})`,
    ...(documentation ? [oneLine(documentation)] : []),
    `Endpoint: ${endpoint ?? 'none; give --endpoint to call it'}`,
    ...section('The policy demands:', description.policy.flatMap(policyLines)),
    ...section('Operations:', operations.flatMap(operationLines)),
    ...undefinedSection(undefinedTypes),
    ...section('Other ports:', others),
  ].join('\n')
}

function policyLines({ demand, option, status, optional, operations }: PolicyDescription): string[] {
  const remedy = status === 'unsupported' ? 'Castile cannot do this.' : option && `Option ${option}`
  return [
    `  ${oneLine(demand)}${optional ? ' (optional)' : ''}${operations ? `, for ${operations.join(', ')}` : ''}`,
    ...(remedy ? [`      ${remedy}`] : []),
  ]
}

function operationLines({
  name,
  parameters,
  result,
  oneWay,
  documentation,
  soapHeaders,
  faults,
  problem,
}: OperationDescription): string[] {
  if (problem) return [`  ${name} cannot be called: ${problem}`]
  const notes = [
    documentation && oneLine(documentation),
    soapHeaders.length > 0 && `Headers: ${soapHeaders.join(', ')}`,
    faults.length > 0 && `Faults: ${faults.join(', ')}`,
  ]
  return [
    `  ${name}(${listText(parameters)}): ${result ?? (oneWay ? 'one-way' : 'void')}`,
    ...notes.filter(Boolean).map((note) => `      ${note}`),
  ]
}
