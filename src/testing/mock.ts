import { type App, createApp } from '../app/index.js'
import type { Fields } from '../base/index.js'
import { type CodecOptions, exampleOf } from '../codec/index.js'
import { type ContractModel, PORT_OPTIONS, type PortChoice } from '../contract/index.js'
import { type ContractSource, loadModel } from '../load/index.js'
import { APP_OPTIONS, type AppOptions, checkServingOptions } from '../options/index.js'
import { withDeclaredRoutes } from '../rest/index.js'
import { DEFINITION_OPTIONS, type Implementation, PublishedService, type UntypedHandlers } from '../server/index.js'
import type { SoapOperation } from '../soap/index.js'
import { playAnswer } from './answers.js'

/** `service`, `port` and `binding` are names in the contract, as on the client. */
export interface MockOptions<Handlers = UntypedHandlers> extends PortChoice {
  /** Default: as for `publish`. */
  path?: string
  /** Functions that answer single operations in place of the examples. */
  handlers?: Partial<Handlers>
}

const MOCK_OPTIONS = { ...PORT_OPTIONS, path: DEFINITION_OPTIONS.path, handlers: DEFINITION_OPTIONS.handlers }

/** `mock`, for a contract that is already loaded. */
export function mockModel(
  contract: ContractModel,
  { path, handlers = {}, answers = {}, ...choice }: MockOptions<object> & { answers?: Fields },
  appOptions: AppOptions,
): App {
  // Made anew for each call, since an interceptor may change it.
  const fallback: Implementation = (operation) =>
    Object.hasOwn(answers, operation.name)
      ? playAnswer(operation, answers[operation.name], service.codecOptions)
      : exampleResult(operation, service.codecOptions)
  const service: PublishedService = new PublishedService(
    contract,
    { path, handlers, fallback, answered: Object.keys(answers) },
    appOptions,
    choice,
  )
  return createApp([withDeclaredRoutes(service, appOptions)], { ...appOptions, explorer: appOptions.explorer ?? true })
}

export function exampleResult({ codec, output }: SoapOperation, options: CodecOptions): unknown {
  return output?.().resultOf(exampleOf(codec, output().layout, options))
}

/** An app that checks each request against the contract, and answers with examples that its schema accepts. */
export async function mock<Handlers extends object = UntypedHandlers>(
  wsdl: ContractSource,
  options: MockOptions<NoInfer<Handlers>> = {},
  appOptions: AppOptions = {},
): Promise<App> {
  checkServingOptions(MOCK_OPTIONS, options)
  checkServingOptions(APP_OPTIONS, appOptions)
  return mockModel(await loadModel(wsdl, { limits: appOptions.limits }), options, appOptions)
}
