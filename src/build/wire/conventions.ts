import type { ServiceOptions } from '../../base/index.js'
import { defaultAction } from '../../soap/index.js'
import { STACKS, type Stack } from './stacks.js'

type Settled = 'name' | 'path' | 'namespace' | 'messageNamespace' | 'typeNamespace' | 'style' | 'action' | 'result'
type Named = 'serviceName' | 'portTypeName' | 'portName' | 'bindingName' | 'soap12PortName' | 'soap12BindingName'

/** A service's options over its stack's, over Castile's own. */
export type Conventions = Stack & Required<Pick<Stack, Settled | Named>>

/** Replaces each `{name}` that has a value. A namespace that ends in a slash gets no second one. */
export const filled = (pattern: string, values: Record<string, string>): string =>
  pattern.replace(/\{(\w+)\}(\/?)/g, (whole, key: string, slash: string) =>
    Object.hasOwn(values, key) ? (slash ? values[key].replace(/\/$/, '') + slash : values[key]) : whole,
  )

/** `usual` applies where neither the service nor its stack says anything. */
export function conventionsOf(service: ServiceOptions & { name: string }, usual: ServiceOptions = {}): Conventions {
  const stack: Stack = service.compat ? STACKS[service.compat] : {}
  const stated = (options: object) => Object.fromEntries(Object.entries(options).filter(([, one]) => one !== undefined))
  // A namespace, style or version that is set for all classes must not undo a stack's.
  const all: Stack = { ...stated(usual), ...stack, ...stated(service) }
  const { name } = service
  const { namespace = 'http://DefaultNamespace', style = 'document' } = all
  const portTypeName = service.portTypeName ?? filled(stack.portTypeName ?? '{name}', { name })
  const fill = (pattern: string): string => filled(pattern, { name, namespace, portType: portTypeName })
  const portName = service.portName ?? fill(stack.portName ?? '{name}Port')
  const bindingName = service.bindingName ?? fill(stack.bindingName ?? '{name}Binding')
  return {
    ...all,
    name,
    namespace,
    style,
    portTypeName,
    portName,
    bindingName,
    path: service.path ?? fill(stack.path ?? '/{name}'),
    serviceName: service.serviceName ?? fill(stack.serviceName ?? '{name}Service'),
    soap12PortName: service.soap12PortName ?? fill(stack.soap12PortName ?? `${portName}12`),
    soap12BindingName: fill(stack.soap12BindingName ?? `${bindingName}12`),
    messageNamespace: service.messageNamespace ?? namespace,
    typeNamespace: service.typeNamespace ?? fill(stack.typeNamespace ?? '{namespace}'),
    action: all.action ?? '{operation}',
    result: all.result ?? 'return',
  }
}

/** One of the conventions' patterns, for an operation. */
export const forOperation = (pattern: string, operation: string, { namespace, portTypeName }: Conventions): string =>
  filled(pattern, { operation, namespace, portType: portTypeName })

/** An operation's actions where it gives none. `input` and `output` are WS-Addressing's defaults for an empty one. */
export function usualActions(
  operation: string,
  isOneWay: boolean,
  conventions: Conventions,
): { soapAction: string; replyAction?: string; input: string; output: string } {
  const { namespace, portTypeName, addressing, action, replyAction } = conventions
  const byDefault = (suffix: string): string => defaultAction(namespace, portTypeName, operation + suffix)
  const input = byDefault(isOneWay ? '' : 'Request')
  const plain = forOperation(action, operation, conventions)
  return {
    // WS-Addressing wants an absolute URI, and the same one in HTTP.
    soapAction: addressing && !plain.includes(':') ? input : plain,
    replyAction: replyAction && forOperation(replyAction, operation, conventions),
    input,
    output: byDefault('Response'),
  }
}

/** Whether child elements are in their schema's namespace where nothing says otherwise. */
export const isQualified = ({ elementForm, style }: Conventions): boolean =>
  elementForm ? elementForm === 'qualified' : style === 'document'

/** The name of a result's element, where its operation gives none. */
export const usualResult = (operation: string, isBare: boolean, conventions: Conventions): string => {
  const { result, bareResult = result === 'return' ? '{operation}Response' : result } = conventions
  return forOperation(isBare ? bareResult : result, operation, conventions)
}

/** The name of a parameter's element, where it has no `@xml`. `count` is that of the parameters in the Body. */
export function usualParameter(
  parameter: { name: string; index: number; count: number },
  operation: { name: string; isBare: boolean },
  { parameterNames, hasJavaParts }: Conventions,
): string {
  if (hasJavaParts && operation.isBare && parameter.count === 1) return operation.name
  return parameterNames === 'positional' ? `arg${parameter.index}` : parameter.name
}

/** The name of a reply's part, where it is not `parameters`. */
export const usualResponsePart = (hasHeaders: boolean, { hasJavaParts }: Conventions): string | undefined =>
  hasJavaParts && hasHeaders ? 'result' : undefined
