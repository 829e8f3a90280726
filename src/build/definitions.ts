import { ContractError } from '../base/index.js'
import { extractServices } from './extract/extract.js'
import { loadServiceClass } from './load-class.js'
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

/** The classes in some files or folders, each as its WSDL and one instance: what a server starts from. */
export async function definitionsIn(
  paths: string[],
  options: WsdlOptions = {},
): Promise<{ wsdl: string; path: string; service: object; marked: string[] }[]> {
  const definitions = []
  for (const metadata of requireServices(paths)) {
    const Service = await loadServiceClass(metadata)
    definitions.push({
      wsdl: wsdlOf(metadata, options),
      path: metadata.path,
      service: new Service(),
      marked: metadata.operations.map(({ name }) => name),
    })
  }
  return definitions
}
