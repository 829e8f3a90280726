import { ContractError, unlessContractError } from '../base/index.js'
import type { Caller } from '../client/index.js'
import { exampleOf, type Layout, toJson } from '../codec/index.js'
import { operationDocumentation } from '../contract/index.js'
import type { SoapOperation } from '../soap/index.js'
import type { OperationView, Section } from './protocol.js'
import { shapeOfParts, typeAt } from './types.js'

const SECTIONS: readonly Section[] = ['input', 'headers', 'result', 'replyHeaders', 'faults']

const asText = (value: unknown): string => JSON.stringify(toJson(value), undefined, 2)

function examplesOf(operation: SoapOperation, { codecOptions }: Caller): OperationView['examples'] {
  const { codec } = operation
  const make = (layout: Layout, extent?: 'least') => exampleOf(codec, layout, codecOptions, extent)
  const { layout, headers: parts } = operation.input()
  const headers = Object.fromEntries(
    parts.map((part) => {
      const example = unlessContractError(() => make(shapeOfParts(codec, [part], 1).layout)[part.name])
      return [part.name, asText(example ?? {})]
    }),
  )
  try {
    return { least: asText(make(layout, 'least')), full: asText(make(layout)), headers }
  } catch (error) {
    if (!(error instanceof ContractError)) throw error
    return { least: '{}', full: '{}', headers, problem: error.message }
  }
}

/** An operation with the first level of its types, and its examples. */
export function viewOfOperation(id: string, operation: SoapOperation, caller: Caller): OperationView {
  const { definition } = operation
  const { name, action, style, output } = definition
  const base = { id, name, action, style, isOneWay: !output, documentation: operationDocumentation(definition) }
  try {
    return {
      ...base,
      style: `${style}/${operation.input().encoding ? 'encoded' : 'literal'}`,
      sections: Object.fromEntries(SECTIONS.map((section) => [section, typeAt(operation, [section])])),
      examples: examplesOf(operation, caller),
    }
  } catch (error) {
    if (!(error instanceof ContractError)) throw error
    return { ...base, problem: error.message, sections: {}, examples: { least: '{}', full: '{}', headers: {} } }
  }
}
