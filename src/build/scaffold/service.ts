// The reverse of `wire/`: it finds the options under which a class gives this contract. The class is written twice. In
// the first draft each place votes for the service options that suit it, and the second uses the winners.
import { type ServiceOptions, unlessContractError } from '../../base/index.js'
import { codecOf } from '../../codec/index.js'
import { type ChosenPort, type ContractModel, PolicyReader, serviceDocumentation } from '../../contract/index.js'
import { actionsIn, type SoapOperation, soapOperationOf } from '../../soap/index.js'
import { identifier, Names } from '../../typegen/index.js'
import { capitalize } from '../../xml/index.js'
import { conventionsOf, isQualified } from '../wire/conventions.js'
import { STACKS } from '../wire/stacks.js'
import { Draft, isReserved, unlessSame } from './draft.js'
import { FaultWriter } from './faults.js'
import { MethodWriter } from './operations.js'
import { bareOperations } from './styles.js'
import { decorator, indented, jsDoc, statedIn } from './syntax.js'
import { TypeWriter } from './types.js'

interface WrittenClass {
  source: string
  /** How many options it states. */
  cost: number
  obstacles: string[]
}

type Style = NonNullable<ServiceOptions['style']>

/** Writes one port of a contract as a class. */
export class ClassWriter {
  readonly #operations: SoapOperation[]
  /** What is in the way, whatever the conventions. */
  readonly #obstacles: string[] = []
  readonly #facts: ServiceOptions

  constructor(
    private readonly contract: ContractModel,
    private readonly chosen: ChosenPort,
  ) {
    const codec = codecOf(contract.schemas)
    const all = chosen.binding.operations.map((operation) => soapOperationOf(codec, operation))
    this.#operations = all.filter(({ input, output, definition }) =>
      unlessContractError(() => [input(), output?.(), definition.faults()]),
    )
    for (const { name } of all.filter((one) => !this.#operations.includes(one)))
      this.#obstacles.push(`the operation ${name} cannot be called as the contract has it, and is left out`)
    this.#facts = { ...this.#names(), style: this.#style(), ...this.#policy() }
  }

  get isEmpty(): boolean {
    return this.#operations.length === 0
  }

  /** The class under one stack's defaults, with the options that suit most of the contract. */
  withOwnWire(compat: ServiceOptions['compat']): WrittenClass {
    const name = this.#className(compat)
    const stack = conventionsOf({ name, compat })
    const usual = conventionsOf({
      ...this.#facts,
      name,
      compat,
      portName: undefined,
      bindingName: undefined,
      soap12PortName: undefined,
    })
    const current = {
      ...usual,
      elementForm: isQualified(usual) ? 'qualified' : 'unqualified',
      arrays: usual.arrays ?? 'wrapped',
    }
    const {
      namespace,
      style,
      soapVersion,
      path,
      serviceName,
      portTypeName,
      portName,
      bindingName,
      soap12PortName,
      ...others
    } = this.#facts
    const options: ServiceOptions = {
      compat,
      path: unlessSame(path, stack.path),
      namespace: unlessSame(namespace, stack.namespace),
      style: unlessSame(style, stack.style),
      soapVersion: unlessSame(soapVersion, stack.soapVersion ?? '1.1'),
      serviceName: unlessSame(serviceName, stack.serviceName),
      portTypeName: unlessSame(portTypeName, stack.portTypeName),
      portName: unlessSame(portName, usual.portName),
      soap12PortName: unlessSame(
        soap12PortName,
        conventionsOf({ name, compat, portTypeName, portName }).soap12PortName,
      ),
      bindingName: unlessSame(bindingName, usual.bindingName),
      ...others,
    }
    const { draft } = this.#write(name, options, true)
    return this.#write(name, { ...options, ...draft.elected(current) }, true)
  }

  /** The class that serves the old contract from `wsdlFile`. */
  withOldContract(wsdlFile: string): WrittenClass {
    const isFirst = this.contract.choose().binding === this.chosen.binding
    const { path, portName } = this.#facts
    return this.#write(this.#className(), { wsdlFile, path, portName: isFirst ? undefined : portName }, false)
  }

  #className(compat?: ServiceOptions['compat']): string {
    const { serviceName = this.chosen.binding.name.local } = this.#facts
    const isWhole = compat && STACKS[compat].serviceName === '{name}'
    const name = capitalize(identifier(isWhole ? serviceName : serviceName.replace(/(?<=.)Service$/, '')))
    return isReserved(name) ? `${name}Service` : name
  }

  #write(name: string, options: ServiceOptions, fixesWire: boolean): WrittenClass & { draft: Draft } {
    const { contract, chosen } = this
    const operations = this.#operations
    const draft = new Draft(codecOf(contract.schemas), conventionsOf({ ...options, name }), fixesWire)
    const types = new TypeWriter(draft)
    const writers = {
      draft,
      types,
      faults: new FaultWriter(
        draft,
        types,
        operations.map((one) => one.name),
      ),
    }
    const bare = bareOperations(operations, fixesWire)
    const actionsOf = actionsIn(contract, chosen.binding)
    const methodNames = new Names(['constructor', 'then', ...Object.getOwnPropertyNames(Object.prototype)])
    const methods = operations.map((operation) =>
      new MethodWriter(writers, operation, bare.has(operation)).write(
        methodNames.claim(operation.name),
        actionsOf(operation.definition),
      ),
    )
    types.records.complete()
    const hasOptions = statedIn({ ...draft.stating(options) }).length > 0
    const marker = hasOptions ? `${decorator('service', { ...options })}\n` : ''
    const body = `${jsDoc(serviceDocumentation(chosen.service, chosen.binding))}${marker}export class ${name} {\n${indented(methods.join('\n\n'))}\n}`
    const declarations = draft.declarations.map((write) => write())
    const imports = [...draft.imports].sort().concat('remote', 'SoapFault', hasOptions ? 'service' : [])
    const source = `${[`import { ${imports.join(', ')} } from 'castile'`, body, ...declarations].join('\n\n')}\n`
    return { source, draft, cost: draft.cost, obstacles: [...this.#obstacles, ...draft.obstacles] }
  }

  /** Clients that read the WSDL when they start look their service and port up by these. */
  #names(): ServiceOptions {
    const { service, port, binding } = this.chosen
    const twin = service?.ports.find(
      (one) => one.binding.version !== binding.version && one.binding.portTypeNode === binding.portTypeNode,
    )
    const [first, second] = binding.version === '1.2' && twin ? [twin, port] : [port, twin]
    const home = this.contract.definitions.all('service').find(({ node }) => node === service?.node) ?? binding.name
    const path = port?.address && URL.canParse(port.address) ? new URL(port.address).pathname : undefined
    return {
      namespace: home.namespace || undefined,
      soapVersion: twin ? 'both' : binding.version,
      path: path?.startsWith('/') ? path : undefined,
      serviceName: service?.name,
      portTypeName: binding.portTypeNode?.attribute('name')?.trim(),
      portName: first?.name,
      bindingName: (first?.binding ?? binding).name.local,
      soap12PortName: second?.name,
      soap12First: (twin && second === port) || undefined,
    }
  }

  #style(): Style {
    const styles = new Set<string>()
    for (const { definition, input, output } of this.#operations) {
      for (const { encoding } of output ? [input(), output()] : [input()])
        styles.add(definition.style + (encoding ? '-encoded' : ''))
    }
    if (styles.size > 1) this.#obstacles.push(`its messages have several styles: ${[...styles].join(', ')}`)
    if (styles.delete('document-encoded')) this.#obstacles.push('it has messages in document/encoded style')
    return ([...styles][0] ?? 'document') as Style
  }

  #policy(): Pick<ServiceOptions, 'addressing' | 'mtom'> {
    const reader = new PolicyReader(this.contract, this.chosen)
    const ofOperations = this.#operations.flatMap(({ definition }) => [
      ...reader.ofOperation(definition),
      ...reader.ofReply(definition),
    ])
    const demands = [...reader.ofPort(), ...ofOperations]
    const firm = demands.filter(({ isOptional }) => !isOptional)
    const other = firm.find(({ need = '' }) => !/^(nothing|addressing|mtom)$/.test(need))
    if (other) this.#obstacles.push(`its policy asks for ${other.text}`)
    const addressing = firm.find((demand) => demand.addressing)?.addressing
    return {
      addressing: addressing === '1.0' || addressing,
      mtom: demands.some(({ need }) => need === 'mtom') || undefined,
    }
  }
}
