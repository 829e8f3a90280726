import type { ServiceMetadata } from './metadata.js'
import { renderTemplate } from './template.js'
import { writeType, writeWrappers } from './write-schema.js'

export interface WsdlOptions {
  /** The service's URL. Default: `http://localhost:8080` and its path. */
  address?: string
  /** For a service that names no namespace. Default: `http://DefaultNamespace`. */
  defaultNamespace?: string
}

/** The WSDL 1.1 document of a service. The same source gives the same bytes. */
export function generateWsdl(service: ServiceMetadata, options: WsdlOptions = {}): string {
  const { name, operations, types } = service
  return renderTemplate('document-literal.wsdl', {
    values: {
      name,
      namespace: service.namespace ?? options.defaultNamespace ?? 'http://DefaultNamespace',
      address: options.address ?? `http://localhost:8080${service.path}`,
      serviceName: `${name}Service`,
      portName: service.portName ?? `${name}Port`,
      portTypeName: service.portTypeName ?? name,
      bindingName: service.bindingName ?? `${name}Binding`,
      documentation: [service.displayName, service.documentation].filter(Boolean).join('\n\n'),
    },
    lists: {
      operations: operations.map(({ name, documentation }) => ({ operation: name, documentation })),
    },
    contents: {
      schema(schema) {
        for (const operation of operations) writeWrappers(schema, operation)
        for (const type of types) writeType(schema, type)
      },
    },
  })
}
