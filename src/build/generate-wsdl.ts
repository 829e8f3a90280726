import { readFileSync } from 'node:fs'
import { ENCODING_12_NS, ENCODING_NS } from '../codec/namespaces.js'
import { ContractError } from '../errors.js'
import type { ServiceOptions } from '../markers.js'
import { refuseUnknownOptions } from '../suggest.js'
import { required } from './foreign-types.js'
import type { Fault, Member, Operation, ServiceMetadata } from './metadata.js'
import { RULES } from './service-options.js'
import { renderTemplate, type Scope, type XmlBuilder } from './template.js'
import { qualified, SchemaWriter, writeElement, writeWrapper } from './write-schema.js'

/** `defaultNamespace`, `style` and `soapVersion` apply where the class says nothing. */
export interface WsdlOptions extends Pick<ServiceOptions, 'style' | 'soapVersion'> {
  /** The service's URL. Default: `http://localhost:8080` and its path. */
  address?: string
  /** Default: `http://DefaultNamespace`. */
  defaultNamespace?: string
  /** A folder whose files replace those of the same name in Castile's `wsdl-templates`. */
  templates?: string
}

const TEMPLATES = { document: 'document-literal.wsdl', rpc: 'rpc-literal.wsdl', 'rpc-encoded': 'rpc-encoded.wsdl' }

/** The WSDL 1.1 document of a service. The same source gives the same bytes. */
export function generateWsdl(service: ServiceMetadata, options: WsdlOptions = {}): string {
  checkOptions(options)
  if (service.wsdlFile) return readFileSync(service.wsdlFile, 'utf8')
  const { name, path, operations, types } = service
  const style = service.style ?? options.style ?? 'document'
  if (style === 'rpc') operations.forEach(requirePresentParts)
  const namespace = service.namespace ?? options.defaultNamespace ?? 'http://DefaultNamespace'
  const faults = [...new Map(operations.flatMap((one) => one.faults).map((fault) => [fault.name, fault])).values()]
  const writeElements = (schema: XmlBuilder): void => {
    for (const operation of style === 'document' ? operations : []) {
      writeWrapper(schema, operation.name, operation.parameters)
      writeWrapper(schema, `${operation.name}Response`, resultsOf(operation))
    }
    for (const { name, detail } of style === 'rpc-encoded' ? [] : faults)
      writeElement(schema, { name, ...required(detail) })
  }
  const scope: Scope = {
    name,
    path: path === `/${name}` ? undefined : path,
    namespace,
    address: options.address ?? `http://localhost:8080${path}`,
    serviceName: `${name}Service`,
    portTypeName: service.portTypeName ?? name,
    documentation: [service.displayName, service.documentation].filter(Boolean).join('\n\n'),
    operations: operations.map(operationScope),
    faults: faults.map(faultScope),
    bindings: bindingScopes(service, service.soapVersion ?? options.soapVersion ?? '1.1'),
    schema: (schema) =>
      new SchemaWriter(namespace, types, style === 'rpc-encoded').write(schema, () => writeElements(schema)),
  }
  return renderTemplate(TEMPLATES[style], scope, options.templates)
}

function checkOptions(options: WsdlOptions): void {
  refuseUnknownOptions(options, ['address', 'defaultNamespace', 'style', 'soapVersion', 'templates'])
  const rules = { defaultNamespace: RULES.namespace, style: RULES.style, soapVersion: RULES.soapVersion }
  for (const [key, rule] of Object.entries(rules)) {
    const value = options[key as keyof typeof rules]
    const problem = value !== undefined && rule(value)
    if (problem) throw new TypeError(`${key}: '${value}' ${problem}`)
  }
}

const resultsOf = ({ result }: Operation): Member[] => (result ? [{ ...result, name: 'return' }] : [])

function requirePresentParts(operation: Operation): void {
  for (const part of [...operation.parameters, ...resultsOf(operation)]) {
    if (!part.optional && (!part.nullable || qualified(part.type) === 'xsd:anyType')) continue
    const label = operation.parameters.includes(part) ? `parameter ${part.name}` : 'the result'
    const problem = `is ${part.optional ? 'optional' : 'nullable'}, but in 'rpc' style a part is always present`
    throw new ContractError(
      `${label} of ${operation.name} ${problem}; put it in an object, or use another style`,
      operation,
    )
  }
}

const operationScope = (operation: Operation): Scope => ({
  operation: operation.name,
  documentation: operation.documentation,
  soapAction: operation.name,
  parameterOrder: operation.parameters.map(({ name }) => name).join(' ') || undefined,
  parameters: operation.parameters.map(partScope),
  results: resultsOf(operation).map(partScope),
  faults: operation.faults.map(faultScope),
})

const partScope = ({ name, type, optional, nullable, documentation }: Member): Scope => ({
  part: name,
  type: qualified(type),
  optional: optional ? 'true' : undefined,
  nillable: String(nullable),
  documentation,
})

const faultScope = ({ name, detail, documentation }: Fault): Scope => ({
  fault: name,
  part: name,
  type: qualified(detail),
  documentation,
})

function bindingScopes(service: ServiceMetadata, versions: NonNullable<ServiceOptions['soapVersion']>): Scope[] {
  const { name, operations, portName = `${name}Port`, bindingName = `${name}Binding` } = service
  return (versions === 'both' ? ['1.1', '1.2'] : [versions]).map((soapVersion, index) => ({
    soapVersion,
    portName: index ? `${portName}12` : portName,
    bindingName: index ? `${bindingName}12` : bindingName,
    encodingStyle: soapVersion === '1.2' ? ENCODING_12_NS : ENCODING_NS,
    // Axis refuses the whole document if a SOAP 1.2 binding has a fault. The port type still declares it.
    operations: operations.map((operation) => operationScope(index ? { ...operation, faults: [] } : operation)),
  }))
}
