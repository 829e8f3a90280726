// What a server that starts from the WSDL alone must know of the class's methods. It stands on the port type and its
// inputs, since WSDL's schema allows no foreign attribute on an operation.
import { formatOrigins } from '../../contract/index.js'
import type { TypeDefinition } from '../metadata.js'
import type { WireOperation, WireService } from '../wire/service.js'
import { annotate, childrenOf, operationsIn } from './elements.js'
import type { XmlBuilder } from './template.js'

/** Works on the finished document, so that a user's own template keeps all this too. */
export function writeMethods(root: XmlBuilder, { conventions, operations, types }: WireService): void {
  const uses = operations
    .flatMap(({ input, output }) => [input, output ?? []].flat())
    .flatMap((one) => [...one.members, ...one.headers])
  const converts = types.some(needsConversion) || uses.some(({ type }) => type.isJson)
  for (const portType of childrenOf(root, 'portType')) {
    annotate(portType, 'basePath', conventions.basePath)
    annotate(portType, 'converts', converts ? 'true' : undefined)
  }
  const abstracts = operationsIn(root, 'portType')
  for (const operation of operations) {
    const { name, route: { http, from } = {}, options } = operation.source
    const { returnFormat, queryFormat = returnFormat && 'row' } = { ...conventions, ...options }
    for (const [input] of abstracts.get(operation.stem)?.map((one) => childrenOf(one, 'input')) ?? []) {
      annotate(input, 'http', http)
      annotate(input, 'from', from && formatOrigins(from))
      annotate(input, 'method', name === operation.name ? undefined : name)
      annotate(input, 'parameters', parameterList(operation))
      annotate(input, 'returnFormat', returnFormat)
      annotate(input, 'queryFormat', queryFormat)
    }
  }
}

function needsConversion(type: TypeDefinition): boolean {
  if (type.kind === 'restriction') return type.converter !== undefined
  if (type.kind !== 'object') return false
  return type.construction !== undefined || type.members.some((member) => member.type.isJson || member.isFaultMessage)
}

/** Such as `order auth:in trace:in? session:out`. Absent where the Body's own order is the method's. */
function parameterList({ source: { parameters }, input, output }: WireOperation): string | undefined {
  if (!parameters.some(({ header, xml }) => header || xml?.attribute)) return undefined
  const headers = [...input.headers, ...(output?.headers ?? [])]
  const words = parameters.map(({ name, header, optional }) => {
    const part = headers.find((one) => one.name === name)?.xml?.part
    return header ? `${part}:${header}${header === 'in' && optional ? '?' : ''}` : name
  })
  return words.join(' ')
}
