import type { Command } from 'commander'
import { replaceInSlices } from '../../base/index.js'
import {
  createClient,
  type Description,
  type OperationDescription,
  type PolicyDescription,
} from '../../client/index.js'
import { type Contract, loadContract } from '../../load/index.js'
import { clientOptionsOf, contractCommand, examples, type LoadFlags, type PortFlags, withPortFlags } from '../flags.js'
import { print, printJson } from '../output.js'

export function addDescribe(program: Command): void {
  withPortFlags(contractCommand(program, 'describe'))
    .description("Show a contract's operations.")
    .option('--json', 'print JSON')
    .addHelpText(
      'after',
      examples("castile describe 'http://127.0.0.1:8080/Calculator?wsdl'", 'castile describe vendor.wsdl --json'),
    )
    .action(async (wsdl: string, flags: LoadFlags & PortFlags & { json?: boolean }) => {
      const options = clientOptionsOf(flags)
      const contract = await loadContract(wsdl, options)
      const description = (await createClient(contract, options)).$describe()
      if (flags.json) printJson(description)
      else print(descriptionText(description, contract))
    })
}

const oneLine = (text: string): string => replaceInSlices(text, /\s+/g, ' ', /\S/g)

function descriptionText(description: Description, contract: Contract): string {
  const { service, port, binding, soapVersion, endpoint, documentation, operations, undefinedTypes } = description
  const others = contract.services.flatMap(({ name, ports }) =>
    ports.filter((one) => name !== service || one.name !== port).map((one) => `  --service ${name} --port ${one.name}`),
  )
  const section = (title: string, lines: string[]): string[] => (lines.length > 0 ? ['', title, ...lines] : [])
  return [
    `${service ? `${service}, port ${port}` : `Binding ${binding}`} (SOAP ${soapVersion})`,
    ...(documentation ? [oneLine(documentation)] : []),
    `Endpoint: ${endpoint ?? 'none; give --endpoint to call it'}`,
    ...section('The policy demands:', description.policy.flatMap(policyLines)),
    ...section('Operations:', operations.flatMap(operationLines)),
    ...section(
      'Defined nowhere, and read as anyType:',
      undefinedTypes.map((name) => `  ${name}`),
    ),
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
  const list = parameters.map((one) => `${one.name}${one.optional ? '?' : ''}: ${one.type}`).join(', ')
  const notes = [
    documentation && oneLine(documentation),
    soapHeaders.length > 0 && `Headers: ${soapHeaders.join(', ')}`,
    faults.length > 0 && `Faults: ${faults.join(', ')}`,
  ]
  return [
    `  ${name}(${list}): ${result ?? (oneWay ? 'one-way' : 'void')}`,
    ...notes.filter(Boolean).map((note) => `      ${note}`),
  ]
}
