import { ContractError } from '../errors.js'
import { extractServices, generateWsdl, type ServiceMetadata, type WsdlOptions } from './index.js'
import { loadServiceClass } from './load-class.js'

/** Like `extractServices`, for callers to whom finding nothing is a mistake. */
export function requireServices(paths: string[]): ServiceMetadata[] {
  const services = extractServices(paths)
  if (services.length > 0) return services
  throw new ContractError(`No class in ${paths.join(', ')} has a method marked @remote`)
}

/** The classes in some files or folders, each as its WSDL and one instance: what a server starts from. */
export async function definitionsIn(
  paths: string[],
  options: WsdlOptions = {},
): Promise<{ wsdl: string; path: string; service: object }[]> {
  const definitions = []
  for (const metadata of requireServices(paths)) {
    const Service = await loadServiceClass(metadata)
    const { wsdlFile, path } = metadata
    const wsdl = wsdlFile ?? generateWsdl(metadata, options)
    definitions.push({ wsdl, path, service: wsdlFile ? remoteMethodsOf(new Service(), metadata) : new Service() })
  }
  return definitions
}

/** A given contract may name a method that is not marked, which must stay out of reach. */
function remoteMethodsOf(instance: object, { operations }: ServiceMetadata): object {
  return Object.fromEntries(
    operations.map(({ name }) => [
      name,
      (...args: unknown[]) => Reflect.apply(Reflect.get(instance, name), instance, args),
    ]),
  )
}
