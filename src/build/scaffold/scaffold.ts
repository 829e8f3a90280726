import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { ContractError } from '../../base/index.js'
import type { ContractModel, PortChoice } from '../../contract/index.js'
import { extractServices } from '../extract/extract.js'
import { generateWsdl } from '../wsdl/generate.js'
import { ClassWriter } from './service.js'

export interface Scaffold {
  source: string
  /** Why the class serves the old contract; empty if it says all itself. */
  reasons: string[]
}

/** The one that leaves the fewest options to state is taken. Axis 1 is not among them, since it loosens the types. */
const PRESETS = ['asmx', 'wcf', 'jaxws', 'axis2'] as const
const MOST_REASONS = 8

/**
 * The TypeScript of a class that can take the place of a contract's service. It names `wsdlFile` only if the contract
 * needs more than a class can say.
 * @example
 * const { source, reasons } = scaffold(await loadModel('Billing.wsdl'), { wsdlFile: './Billing.wsdl' })
 */
export function scaffold(
  contract: ContractModel,
  { wsdlFile, ...choice }: PortChoice & { wsdlFile: string },
): Scaffold {
  const writer = new ClassWriter(contract, contract.choose(choice))
  if (writer.isEmpty)
    throw new ContractError('the contract has no operation that can be called', { file: contract.location })
  let best = writer.withOwnWire(undefined)
  for (const compat of best.obstacles.length > 0 ? [] : PRESETS) {
    const rival = writer.withOwnWire(compat)
    if (rival.obstacles.length === 0 && rival.cost < best.cost) best = rival
  }
  const all = best.obstacles.length > 0 ? best.obstacles : refusalsOf(best.source)
  if (all.length === 0) return { source: best.source, reasons: [] }
  const reasons =
    all.length > MOST_REASONS ? [...all.slice(0, MOST_REASONS), `and ${all.length - MOST_REASONS} more`] : all
  const lines = reasons.map((reason) => `// - ${reason.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')}\n`)
  const preface = `// This class serves the old contract as it is, because that needs more than a class can say:\n${lines.join('')}`
  return { source: preface + writer.withOldContract(wsdlFile).source, reasons }
}

/** A contract can break a rule of classes in ways that no list foresees, so the class is built once. */
function refusalsOf(source: string): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'castile-scaffold-'))
  const file = join(folder, 'Service.ts')
  try {
    writeFileSync(file, source)
    for (const service of extractServices(file)) generateWsdl(service)
    return []
  } catch (error) {
    if (!(error instanceof ContractError)) throw error
    return [error.message.replace(file, '').replace(/^[:\d]* /, '')]
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}
