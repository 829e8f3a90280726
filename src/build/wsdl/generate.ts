// Metadata becomes a WSDL in three steps: `wire/` decides every name on the wire, a template is filled with them, and
// what a template does not describe (policies, methods, headers, bare messages) is added to the finished document.
import { checkOptions, type OptionsOf, TEXT, withDefaults } from '../../base/index.js'
import { ENCODING_12_NS, ENCODING_NS } from '../../codec/index.js'
import { CLASS_OPTIONS } from '../../options/index.js'
import { readXmlFile } from '../../transport/index.js'
import { SERVICE_OPTIONS } from '../extract/service-options.js'
import type { MemberMetadata, ServiceMetadata } from '../metadata.js'
import { required } from '../types/foreign-types.js'
import { inAxisShapes } from '../wire/axis-shapes.js'
import { settleWire, type WireFault, type WireOperation, type WireService } from '../wire/service.js'
import { xmlNameOf } from '../wire/types.js'
import { DeclarationWriter } from './declarations.js'
import { elementNameOf, MessageShaper } from './messages.js'
import { writeMethods } from './methods.js'
import { writePolicy } from './policy.js'
import { WsdlPrefixes } from './prefixes.js'
import { Schemas } from './schemas.js'
import { renderTemplate, type TemplateValues, type XmlBuilder } from './template.js'

/** `defaultNamespace`, `style`, `soapVersion`, `addressing` and `mtom` apply where the class says nothing. */
const WSDL_OPTIONS = {
  ...CLASS_OPTIONS,
  /** The service's URL. By default, `http://localhost:8080` and its path. */
  address: TEXT,
  /** The style of a class whose `@service` names none. */
  style: SERVICE_OPTIONS.style.or('document'),
}

/** The options of `generateWsdl`. */
export interface WsdlOptions extends OptionsOf<typeof WSDL_OPTIONS> {}

const TEMPLATES = { document: 'document-literal.wsdl', rpc: 'rpc-literal.wsdl', 'rpc-encoded': 'rpc-encoded.wsdl' }

/**
 * The WSDL 1.1 document of a service. The same source gives the same bytes.
 *
 * @example
 * const [calculator] = extractServices('Calculator.ts')
 * console.log(generateWsdl(calculator, { address: 'https://example.com/Calculator' }))
 */
export function generateWsdl(metadata: ServiceMetadata, given: WsdlOptions = {}): string {
  checkOptions(WSDL_OPTIONS, given)
  const { defaultNamespace, style, soapVersion, addressing, mtom, address, templates } = withDefaults(
    WSDL_OPTIONS,
    given,
  )
  if (metadata.wsdlFile) return readXmlFile(metadata.wsdlFile)
  const settled = settleWire(metadata, { namespace: defaultNamespace, style, soapVersion, addressing, mtom })
  const service = metadata.compat === 'axis' ? inAxisShapes(settled) : settled
  const { name, path, namespace, serviceName, portTypeName } = service.conventions
  const prefixes = new WsdlPrefixes(namespace)
  const scopes = new Scopes(service, prefixes)
  const scope: TemplateValues = {
    name,
    path: path === `/${name}` && serviceName === `${name}Service` ? undefined : path,
    namespace,
    address: address ?? `http://localhost:8080${path}`,
    serviceName,
    portTypeName,
    documentation: [metadata.displayName, metadata.documentation].filter(Boolean).join('\n\n'),
    operations: service.operations.map((operation) => scopes.operation(operation)),
    faults: faultsOf(service).map((fault) => scopes.fault(fault)),
    bindings: scopes.bindings(),
    schema: (schema) => writeSchemas(schema, service, prefixes, metadata),
  }
  return renderTemplate(TEMPLATES[service.conventions.style], scope, templates, (root) => {
    writePolicy(root, service)
    writeMethods(root, service)
    new MessageShaper(root, service, prefixes).reshape()
  })
}

const faultsOf = ({ operations }: WireService): WireFault[] => [
  ...new Map(operations.flatMap(({ faults }) => faults).map((fault) => [fault.name, fault])).values(),
]

function writeSchemas(own: XmlBuilder, service: WireService, prefixes: WsdlPrefixes, metadata: ServiceMetadata): void {
  const { conventions, operations } = service
  const { style, compat } = conventions
  const parts = operations.flatMap(({ input, output }) => [...input.headers, ...(output?.headers ?? [])])
  // An element holds its own facets, so only a part needs a name for them.
  const hasOnlyElements = style === 'document' && compat !== 'axis' && !parts.some(({ xml }) => xml?.encoded)
  const types = service.types.filter((type) => !(hasOnlyElements && type.kind === 'restriction' && type.isLocal))
  const schemas = new Schemas(own, prefixes, conventions)
  const writer = new DeclarationWriter(schemas, types, conventions, metadata)
  for (const { input, output, source } of operations) {
    for (const { wrapper, members, headers } of output ? [input, output] : [input]) {
      if (wrapper && style === 'document') writer.wrapper(wrapper, members, source)
      const isElement = ({ xml }: MemberMetadata) => !wrapper || (style !== 'document' && xml?.namespace)
      for (const member of [...members.filter(isElement), ...headers])
        if (!member.xml?.encoded) writer.element(elementNameOf(member), member, source)
    }
  }
  for (const { name, element, detail } of style === 'rpc-encoded' ? [] : faultsOf(service))
    writer.element(element, { name, ...required(detail) }, metadata)
  writer.writeTypes()
  schemas.finish()
}

/** What a template can name within its lists. */
class Scopes {
  constructor(
    private readonly service: WireService,
    private readonly prefixes: WsdlPrefixes,
  ) {}

  operation({ stem, source, soapAction, input, output, faults }: WireOperation): TemplateValues {
    return {
      operation: stem,
      documentation: source.documentation,
      soapAction,
      parameterOrder: input.members.map(xmlNameOf).join(' ') || undefined,
      parameters: input.members.map((part) => this.#part(part)),
      results: output?.members.map((part) => this.#part(part)) ?? [],
      faults: faults.map((fault) => this.fault(fault)),
    }
  }

  fault({ name, element, xml, detail, isDefault, documentation }: WireFault): TemplateValues {
    return {
      fault: name,
      part: this.service.conventions.compat === 'axis' && !xml?.name ? 'fault' : element.local,
      type: this.prefixes.type(detail),
      isDefault: isDefault ? 'true' : undefined,
      documentation,
    }
  }

  bindings(): TemplateValues[] {
    const { conventions, operations } = this.service
    const { soapVersion: versions = '1.1' } = conventions
    const bindings = (versions === 'both' ? ['1.1', '1.2'] : [versions]).map((soapVersion, index) => ({
      soapVersion,
      portName: index ? conventions.soap12PortName : conventions.portName,
      bindingName: index ? conventions.soap12BindingName : conventions.bindingName,
      encodingStyle: soapVersion === '1.2' ? ENCODING_12_NS : ENCODING_NS,
      // Axis refuses the whole document if a SOAP 1.2 binding has a fault. The port type still declares it.
      operations: operations.map((operation) => this.operation(index ? { ...operation, faults: [] } : operation)),
    }))
    return conventions.soap12First ? bindings.reverse() : bindings
  }

  #part(part: MemberMetadata): TemplateValues {
    return {
      part: xmlNameOf(part),
      ...this.prefixes.typesOf(part),
      optional: part.optional ? 'true' : undefined,
      nillable: String(part.nullable),
      documentation: part.documentation,
    }
  }
}
