import { readFileSync } from 'node:fs'
import { ContractError, refuseUnknownOptions, type ServiceOptions } from '../../base/index.js'
import { ENCODING_12_NS, ENCODING_NS } from '../../codec/index.js'
import { defaultAction } from '../../soap/index.js'
import { SERVICE_OPTION_RULES } from '../extract/service-options.js'
import type { Fault, MemberMetadata, OperationMetadata, ServiceMetadata } from '../metadata.js'
import { inAxisShapes } from '../types/axis-shapes.js'
import { qualified, required } from '../types/foreign-types.js'
import { writePolicy } from './policy.js'
import { writeRoutes } from './routes.js'
import { SchemaWriter, typesOf, writeElementDeclaration, writeWrapper } from './schema.js'
import { renderTemplate, type TemplateValues, type XmlBuilder } from './template.js'

/** `defaultNamespace`, `style`, `soapVersion`, `addressing` and `mtom` apply where the class says nothing. */
export interface WsdlOptions extends Pick<ServiceOptions, 'style' | 'soapVersion' | 'addressing' | 'mtom'> {
  /** The service's URL. Default: `http://localhost:8080` and its path. */
  address?: string
  /** Default: `http://DefaultNamespace`. */
  defaultNamespace?: string
  /** A folder whose files replace those of the same name in Castile's `wsdl-templates`. */
  templates?: string
}

const TEMPLATES = { document: 'document-literal.wsdl', rpc: 'rpc-literal.wsdl', 'rpc-encoded': 'rpc-encoded.wsdl' }

/** The WSDL 1.1 document of a service. The same source gives the same bytes. */
export function generateWsdl(metadata: ServiceMetadata, options: WsdlOptions = {}): string {
  checkOptions(options)
  if (metadata.wsdlFile) return readFileSync(metadata.wsdlFile, 'utf8')
  const service = metadata.compat === 'axis' ? inAxisShapes(metadata) : metadata
  const { name, path, operations } = service
  const style = service.style ?? options.style ?? 'document'
  if (style === 'rpc') for (const operation of operations) requirePresentParts(operation, service)
  const hasOnlyElements = style === 'document' && !service.compat
  const types = service.types.filter((type) => !(hasOnlyElements && type.kind === 'restriction' && type.isLocal))
  const namespace = service.namespace ?? options.defaultNamespace ?? 'http://DefaultNamespace'
  const faults = [...new Map(operations.flatMap((one) => one.faults).map((fault) => [fault.name, fault])).values()]
  const writeElements = (schema: XmlBuilder): void => {
    for (const operation of style === 'document' ? operations : []) {
      writeWrapper(schema, operation.name, operation.parameters)
      writeWrapper(schema, `${operation.name}Response`, resultsOf(operation, service))
    }
    for (const { name, detail } of style === 'rpc-encoded' ? [] : faults)
      writeElementDeclaration(schema, { name, ...required(detail) })
  }
  const { addressing = options.addressing, mtom = options.mtom, portTypeName = name } = service
  const actionOf = (operation: string, message: string): string =>
    defaultAction(namespace, portTypeName, operation + message)
  // WS-Addressing wants an absolute URI, and the same one in HTTP.
  const scopeOf = (operation: OperationMetadata): TemplateValues => ({
    ...operationScope(operation, service),
    ...(addressing && { soapAction: actionOf(operation.name, 'Request') }),
  })
  const scope: TemplateValues = {
    name,
    path: path === `/${name}` ? undefined : path,
    namespace,
    address: options.address ?? `http://localhost:8080${path}`,
    serviceName: `${name}Service`,
    portTypeName,
    documentation: [service.displayName, service.documentation].filter(Boolean).join('\n\n'),
    operations: operations.map(scopeOf),
    faults: faults.map((fault) => faultScope(fault, service)),
    bindings: bindingScopes(service, service.soapVersion ?? options.soapVersion ?? '1.1', scopeOf),
    schema: (schema) =>
      new SchemaWriter(namespace, types, style === 'rpc-encoded').write(schema, () => writeElements(schema)),
  }
  return renderTemplate(TEMPLATES[style], scope, options.templates, (root) => {
    writePolicy(root, { addressing, mtom }, actionOf)
    writeRoutes(root, service)
  })
}

function checkOptions(options: WsdlOptions): void {
  refuseUnknownOptions(options, [
    'address',
    'defaultNamespace',
    'style',
    'soapVersion',
    'templates',
    'addressing',
    'mtom',
  ])
  const rules = {
    defaultNamespace: SERVICE_OPTION_RULES.namespace,
    style: SERVICE_OPTION_RULES.style,
    soapVersion: SERVICE_OPTION_RULES.soapVersion,
    addressing: SERVICE_OPTION_RULES.addressing,
    mtom: SERVICE_OPTION_RULES.mtom,
  }
  for (const [key, rule] of Object.entries(rules)) {
    const value = options[key as keyof typeof rules]
    const problem = value !== undefined && rule(value)
    if (problem) throw new TypeError(`${key}: '${value}' ${problem}`)
  }
}

const resultsOf = ({ name, result }: OperationMetadata, { compat }: ServiceMetadata): MemberMetadata[] =>
  result ? [{ ...result, name: compat ? `${name}Return` : 'return' }] : []

function requirePresentParts(operation: OperationMetadata, service: ServiceMetadata): void {
  for (const part of [...operation.parameters, ...resultsOf(operation, service)]) {
    if (!part.optional && (!part.nullable || qualified(part.type) === 'xsd:anyType')) continue
    const label = operation.parameters.includes(part) ? `parameter ${part.name}` : 'the result'
    const problem = `is ${part.optional ? 'optional' : 'nullable'}, but in 'rpc' style a part is always present`
    throw new ContractError(
      `${label} of ${operation.name} ${problem}; put it in an object, or use another style`,
      operation,
    )
  }
}

const operationScope = (operation: OperationMetadata, service: ServiceMetadata): TemplateValues => ({
  operation: operation.name,
  documentation: operation.documentation,
  soapAction: service.compat ? '' : operation.name,
  parameterOrder: operation.parameters.map(({ name }) => name).join(' ') || undefined,
  parameters: operation.parameters.map(partScope),
  results: resultsOf(operation, service).map(partScope),
  faults: operation.faults.map((fault) => faultScope(fault, service)),
})

const partScope = (part: MemberMetadata): TemplateValues => ({
  part: part.name,
  exactType: undefined,
  ...typesOf(part),
  optional: part.optional ? 'true' : undefined,
  nillable: String(part.nullable),
  documentation: part.documentation,
})

const faultScope = (
  { name, detail, isDefault, documentation }: Fault,
  { compat }: ServiceMetadata,
): TemplateValues => ({
  fault: name,
  part: compat ? 'fault' : name,
  type: qualified(detail),
  isDefault: isDefault ? 'true' : undefined,
  documentation,
})

function bindingScopes(
  service: ServiceMetadata,
  versions: NonNullable<ServiceOptions['soapVersion']>,
  scopeOf: (operation: OperationMetadata) => TemplateValues,
): TemplateValues[] {
  const { name, operations, portName = `${name}Port`, bindingName = `${name}Binding` } = service
  return (versions === 'both' ? ['1.1', '1.2'] : [versions]).map((soapVersion, index) => ({
    soapVersion,
    portName: index ? `${portName}12` : portName,
    bindingName: index ? `${bindingName}12` : bindingName,
    encodingStyle: soapVersion === '1.2' ? ENCODING_12_NS : ENCODING_NS,
    // Axis refuses the whole document if a SOAP 1.2 binding has a fault. The port type still declares it.
    operations: operations.map((operation) => scopeOf(index ? { ...operation, faults: [] } : operation)),
  }))
}
