import { fileURLToPath } from 'node:url'
import { type Context, isClass, withoutArguments } from '../base/index.js'
import { loadModel } from '../load/index.js'
import {
  APP_OPTIONS,
  type AppOptions,
  checkServingOptions,
  type OptionsArgument,
  type ServiceClass,
} from '../options/index.js'
import { withDeclaredRoutes } from '../rest/index.js'
import {
  DEFINITION_OPTIONS,
  type Publishable,
  PublishedService,
  type ServiceDefinition,
  type UntypedHandlers,
} from '../server/index.js'
import { type App, createApp } from './app.js'
import { compiledServicesAt, type ModuleFinder } from './compiled/find.js'
import { codeIn } from './compiled/module.js'
import { warnOfUnenforcedPolicy } from './policy-warning.js'
import { importCompiler } from './unbundled.js'

type Definition = ServiceDefinition<object>

/** The context of a generated handler states the choices of the option `values` that it was generated for. */
type ValuesOf<Handlers> =
  NonNullable<Handlers[keyof Handlers]> extends (args: never, context: infer Given) => unknown
    ? '$values' extends keyof Given
      ? NonNullable<Given['$values']>
      : unknown
    : unknown

const createdForEachCall =
  (Class: ServiceClass, create: NonNullable<AppOptions['create']>) =>
  async (context: Context): Promise<object> => {
    const instance = await create(Class, context)
    if (Object(instance) !== instance) throw new TypeError(`The option create gave no instance of ${Class.name}`)
    return instance
  }

async function definitionsFromSource(paths: string[], options: AppOptions): Promise<Definition[]> {
  if (paths.length === 0) return []
  const { definitionsIn } = await importCompiler()
  const { defaultNamespace, soapVersion, templates, addressing, mtom, create } = options
  const serviceOf = create && ((Class: ServiceClass) => createdForEachCall(Class, create))
  return definitionsIn(paths, { defaultNamespace, soapVersion, templates, addressing, mtom }, serviceOf)
}

async function serviceFor({ module, ...given }: Definition, options: AppOptions): Promise<PublishedService> {
  if (module && (given.service || given.handlers))
    throw new TypeError('A service with `module` takes neither `service` nor `handlers`')
  const contract = await loadModel(given.wsdl, { limits: options.limits ?? undefined })
  const { port, binding } = given
  const definition = { ...given, ...(module && (await codeIn(module, contract.choose({ port, binding })))) }
  const { service } = definition
  if (isClass(service) && options.create) definition.service = createdForEachCall(service, options.create)
  else if (isClass(service) && module) definition.service = new (withoutArguments(service, { file: String(module) }))()
  return new PublishedService(contract, definition, options)
}

/**
 * Turns classes with remote methods, or contracts with code to answer them, into an app.
 *
 * @example
 * const app = await publish('services')
 * await app.listen({ port: 8080 })
 */
export async function publish<Handlers extends object = UntypedHandlers>(
  what: Publishable<Handlers> | readonly Publishable<Handlers>[],
  ...options: OptionsArgument<Omit<AppOptions, 'values'>, ValuesOf<NoInfer<Handlers>>>
): Promise<App>
export async function publish(what: unknown, given: unknown = {}): Promise<App> {
  checkServingOptions(APP_OPTIONS, given)
  const options = given as AppOptions
  const sources: string[] = []
  const definitions: Definition[] = []
  const finders = new Map<string, ModuleFinder>()
  for (const one of [what].flat() as Publishable<object>[]) {
    if (typeof one === 'string' || one instanceof URL) {
      const path = one instanceof URL ? fileURLToPath(one) : one
      const compiled = compiledServicesAt(path, finders)
      if (compiled) definitions.push(...compiled)
      else sources.push(path)
    } else if (typeof one === 'object' && one?.wsdl) definitions.push(one)
    else
      throw new TypeError(
        'publish takes the path of a folder or file of classes, or { wsdl, service } or { wsdl, handlers }',
      )
  }
  for (const definition of definitions) checkServingOptions(DEFINITION_OPTIONS, definition)
  const services: PublishedService[] = []
  for (const definition of [...(await definitionsFromSource(sources, options)), ...definitions])
    services.push(await serviceFor(definition, options))
  for (const service of services) warnOfUnenforcedPolicy(service, options)
  return createApp(
    services.map((service) => withDeclaredRoutes(service, options)),
    options,
  )
}
