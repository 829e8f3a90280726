import { type ClassSignatures, ContractError, type Fields } from '../base/index.js'
import { extractServices } from './extract/extract.js'
import { loadClass, loadServiceClass } from './load-class.js'
import type { ServiceMetadata } from './metadata.js'
import { generateWsdl, type WsdlOptions } from './wsdl/generate.js'

/** Like `extractServices`, for callers to whom finding nothing is a mistake. */
export function requireServices(paths: string[]): ServiceMetadata[] {
  const services = extractServices(paths)
  if (services.length > 0) return services
  throw new ContractError(`No class in ${paths.join(', ')} has a method marked @remote`)
}

/** A class's contract: the path of a given one, whose imports are found from there, or else the generated text. */
export const wsdlOf = (metadata: ServiceMetadata, options?: WsdlOptions): string =>
  metadata.wsdlFile ?? generateWsdl(metadata, options)

interface ClassDefinition {
  wsdl: string
  path: string
  service: object
  marked: string[]
  signatures?: ClassSignatures
  classes: Fields
  preferredPort?: string
}

/**
 * The classes in some files or folders, each as its WSDL and one instance: what a server starts from. `serviceOf` gives
 * something else in place of that instance.
 */
export async function definitionsIn(
  paths: string[],
  options: WsdlOptions = {},
  serviceOf?: (Class: new () => object) => object,
): Promise<ClassDefinition[]> {
  const definitions = []
  for (const metadata of requireServices(paths)) {
    const Service = await (serviceOf ? loadClass : loadServiceClass)(metadata)
    const classes: Fields = {}
    for (const location of metadata.classes ?? []) classes[location.name] = await loadClass(location)
    definitions.push({
      wsdl: wsdlOf(metadata, options),
      path: metadata.path,
      service: serviceOf?.(Service) ?? new Service(),
      marked: metadata.operations.map(({ name, options }) => options?.name ?? name),
      signatures: metadata.signatures,
      classes,
      preferredPort: metadata.wsdlFile && metadata.portName,
    })
  }
  return definitions
}
