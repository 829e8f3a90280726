import { unlessContractError } from '../base/index.js'
import { positionalKeys } from '../client/index.js'
import { ANY_KEY, exclusiveChoices, Member } from '../codec/index.js'
import { operationDocumentation } from '../contract/index.js'
import type { SoapOperation } from '../soap/index.js'
import { capitalize } from '../xml/index.js'
import { comment, Names, type Property, propertyName, union } from './syntax.js'
import type { ValueTypes } from './values.js'

export interface Forms {
  readonly read: ValueTypes
  readonly send: ValueTypes
}

const UNUSABLE = '@deprecated The contract is flawed here; `castile describe` says how.'

const argumentsType = (operation: SoapOperation, types: ValueTypes): string =>
  types.wrapper(operation.input().layout.type, `${operation.name}Request`)

function resultType(operation: SoapOperation, types: ValueTypes): string {
  const output = operation.output?.()
  if (!output || output.isEmpty) return 'void'
  if (output.resultKey === undefined) return types.wrapper(output.layout.type, `${capitalize(operation.name)}Response`)
  const { type, isOptional } = types.records.member(output.layout.members[0])
  return union(type, isOptional && !type.endsWith('| undefined') && 'undefined')
}

function documentationFor({ definition }: SoapOperation): string {
  const faults = unlessContractError(definition.faults) ?? []
  return comment(
    operationDocumentation(definition),
    faults.map(({ name }) => `@throws The fault ${name.replace(/\s+/g, ' ')}`),
  )
}

/** The parameters of a positional call; `undefined` where only named arguments are sure to be understood. */
function positionalParameters(operation: SoapOperation, types: ValueTypes): string | undefined {
  const { layout } = operation.input()
  const byKey = new Map(types.records.properties(layout).map((property) => [property.key, property]))
  const parameters = positionalKeys(operation).map((key) => byKey.get(key) as Property)
  if (parameters.length === 0 || layout.type.abstract) return undefined
  // An object in this place would be taken for named arguments.
  if (parameters[0].key === ANY_KEY) return 'xml: readonly string[]'
  const first = layout.byKey.get(parameters[0].key)
  const shape = first instanceof Member && first.max === 1 ? unlessContractError(() => first.shape) : undefined
  if (parameters.length === 1 && shape?.kind === 'record' && shape.layout.byKey.has(parameters[0].key)) return undefined
  // A lone object is taken for named arguments, so one that is the first of several needs a second after it.
  const isObject = ['record', 'map', 'any'].includes(shape?.kind ?? '')
  const least = Math.max(isObject ? 2 : 1, parameters.findLastIndex(({ isOptional }) => !isOptional) + 1)
  const names = new Names()
  return parameters.map(({ key, type }, index) => `${names.claim(key)}${index < least ? '' : '?'}: ${type}`).join(', ')
}

function takesNoArguments(operation: SoapOperation, types: ValueTypes): boolean {
  const { layout } = operation.input()
  const mustChoose = exclusiveChoices(layout).some(({ isOptional }) => !isOptional)
  return !mustChoose && !layout.type.abstract && types.records.properties(layout).every(({ isOptional }) => isOptional)
}

const soundOnes = (overloads: readonly SoapOperation[]): SoapOperation[] =>
  overloads.filter((one) => unlessContractError(() => [one.input(), one.output?.()]))

/** The client's signatures for the operations of one name. The last takes the named arguments of any of them. */
export function methodSignatures(overloads: readonly SoapOperation[], { read, send }: Forms): string[] {
  const name = propertyName(overloads[0].name)
  const sound = soundOnes(overloads)
  if (sound.length === 0) return [`${comment(undefined, [UNUSABLE])}${name}(args: never): Promise<never>`]
  const signature = (operations: SoapOperation[], parameters: string): string => {
    const result = union(...operations.map((one) => resultType(one, read)))
    return `${documentationFor(operations[0])}${name}(${parameters}): Promise<${result}>`
  }
  const positional = sound.flatMap((one) => {
    const parameters = positionalParameters(one, send)
    return parameters ? signature([one], parameters) : []
  })
  const groups = [...(sound.length > 1 ? sound.map((one) => [one]) : []), sound]
  const named = groups.map((group) => {
    const mark = group.some((one) => takesNoArguments(one, send)) ? '?' : ''
    return signature(group, `args${mark}: ${union(...group.map((one) => argumentsType(one, send)))}`)
  })
  return [...positional, ...named]
}

/** One handler answers all the operations of a name. */
export function handlerSignature(
  overloads: readonly SoapOperation[],
  { read, send }: Forms,
  context: string,
): string[] {
  const sound = soundOnes(overloads)
  if (sound.length === 0) return []
  const args = union(...sound.map((one) => argumentsType(one, read)))
  const result = union(...sound.map((one) => resultType(one, send)))
  const type = `(args: ${args}, context: ${context}) => ${result} | Promise<${result}>`
  return [`${documentationFor(sound[0])}${propertyName(sound[0].name)}: ${type}`]
}
