import {
  ContractError,
  checkOptions,
  type OptionsOf,
  type ServiceOptions,
  TEXT,
  withDefaults,
} from '../../base/index.js'
import { ENCODING_12_NS, ENCODING_NS } from '../../codec/index.js'
import { CLASS_OPTIONS } from '../../options/index.js'
import { defaultAction } from '../../soap/index.js'
import { readXmlFile } from '../../transport/index.js'
import { SERVICE_OPTIONS } from '../extract/service-options.js'
import type { Fault, MemberMetadata, OperationMetadata, ServiceMetadata } from '../metadata.js'
import { inAxisShapes } from '../types/axis-shapes.js'
import { qualified, required } from '../types/foreign-types.js'
import { writePolicy } from './policy.js'
import { writeRoutes } from './routes.js'
import { SchemaWriter, typesOf, writeElementDeclaration, writeWrapper } from './schema.js'
import { renderTemplate, type TemplateValues, type XmlBuilder } from './template.js'

/** `defaultNamespace`, `style`, `soapVersion`, `addressing` and `mtom` apply where the class says nothing. */
const WSDL_OPTIONS = {
  ...CLASS_OPTIONS,
  /** The service's URL. By default, `http://localhost:8080` and its path. */
  address: TEXT,
  /** The style of a class whose `@service` names none. */
  style: SERVICE_OPTIONS.style.or('document'),
}

export interface WsdlOptions extends OptionsOf<typeof WSDL_OPTIONS> {}

const TEMPLATES = { document: 'document-literal.wsdl', rpc: 'rpc-literal.wsdl', 'rpc-encoded': 'rpc-encoded.wsdl' }

/** The WSDL 1.1 document of a service. The same source gives the same bytes. */
export function generateWsdl(metadata: ServiceMetadata, given: WsdlOptions = {}): string {
  checkOptions(WSDL_OPTIONS, given)
  const options = withDefaults(WSDL_OPTIONS, given)
  if (metadata.wsdlFile) return readXmlFile(metadata.wsdlFile)
  const service = metadata.compat === 'axis' ? inAxisShapes(metadata) : metadata
  const { name, path, operations } = service
  const style = service.style ?? options.style
  if (style === 'rpc') for (const operation of operations) requirePresentParts(operation, service)
  const hasOnlyElements = style === 'document' && !service.compat
  const types = service.types.filter((type) => !(hasOnlyElements && type.kind === 'restriction' && type.isLocal))
  const namespace = service.namespace ?? options.defaultNamespace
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
