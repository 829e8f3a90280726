import { fileURLToPath } from 'node:url'
import { loadModel } from '../load/index.js'
import { APP_OPTIONS, type AppOptions, checkServingOptions } from '../options/index.js'
import { withDeclaredRoutes } from '../rest/index.js'
import {
  DEFINITION_OPTIONS,
  type Publishable,
  PublishedService,
  type ServiceDefinition,
  type UntypedHandlers,
} from '../server/index.js'
import { type App, createApp } from './app.js'
import { warnOfUnenforcedPolicy } from './policy-warning.js'

/** Bundlers follow only an import that they can read, so a server that starts from a WSDL is bundled with no compiler. */
const importUnbundled = (specifier: string): Promise<typeof import('../build/index.js')> =>
  import(/* @vite-ignore */ specifier)

async function definitionsFromSource(paths: string[], options: AppOptions): Promise<ServiceDefinition<object>[]> {
  if (paths.length === 0) return []
  const { definitionsIn } = await importUnbundled('../build/index.js')
  const { defaultNamespace, soapVersion, templates, addressing, mtom } = options
  return definitionsIn(paths, { defaultNamespace, soapVersion, templates, addressing, mtom })
}

/** Turns classes with remote methods, or contracts with code to answer them, into an app. */
export async function publish<Handlers extends object = UntypedHandlers>(
  what: Publishable<Handlers> | readonly Publishable<Handlers>[],
  options: AppOptions = {},
): Promise<App> {
  checkServingOptions(APP_OPTIONS, options)
  const paths: string[] = []
  const definitions: ServiceDefinition<object>[] = []
  for (const one of [what].flat() as Publishable<Handlers>[]) {
    if (typeof one === 'string' || one instanceof URL) paths.push(one instanceof URL ? fileURLToPath(one) : one)
    else if (typeof one === 'object' && one?.wsdl) definitions.push(one)
    else
      throw new TypeError(
        'publish takes the path of a folder or file of classes, or { wsdl, service } or { wsdl, handlers }',
      )
  }
  for (const definition of definitions) checkServingOptions(DEFINITION_OPTIONS, definition)
  const services: PublishedService[] = []
  for (const definition of [...(await definitionsFromSource(paths, options)), ...definitions]) {
    services.push(
      new PublishedService(
        await loadModel(definition.wsdl, { limits: options.limits ?? undefined }),
        definition,
        options,
      ),
    )
  }
  for (const service of services) warnOfUnenforcedPolicy(service, options)
  return createApp(
    services.map((service) => withDeclaredRoutes(service, options)),
    options,
  )
}
