import { type App, createApp } from '../app/app.js'
import { refuseUnknownOptions } from '../base/suggest.js'
import { exampleOf } from '../codec/examples/values.js'
import type { ContractModel, PortChoice } from '../contract/contract.js'
import { type ContractSource, loadModel } from '../load/contract.js'
import type { AppOptions, UntypedHandlers } from '../options/server.js'
import { checkAppOptions } from '../server/check-options.js'
import { Core } from '../server/core.js'
import { type Implementation, methodOf } from '../server/implementation.js'
import { PublishedService } from '../server/published-service.js'
import type { SoapOperation } from '../soap/operation.js'

/** `service`, `port` and `binding` are names in the contract, as on the client. */
export interface MockOptions<Handlers = UntypedHandlers> extends PortChoice {
  /** Default: as for `publish`. */
  path?: string
  /** Functions that answer single operations in place of the examples. */
  handlers?: Partial<Handlers>
}

const MOCK_OPTIONS = ['path', 'service', 'port', 'binding', 'handlers'] as const

class MockedService extends PublishedService {
  declare readonly implementation: Implementation

  constructor(contract: ContractModel, { path, handlers = {}, ...choice }: MockOptions<object>, options: AppOptions) {
    super(contract, { wsdl: contract.location, path, handlers }, options, choice)
    const handle = this.implementation
    this.implementation = (operation, args, context) =>
      methodOf(handlers, operation.name) ? handle(operation, args, context) : this.exampleResult(operation)
  }

  /** Made anew for each call, since an interceptor may change it. */
  private exampleResult(operation: SoapOperation): unknown {
    const output = operation.output?.()
    return output?.resultOf(exampleOf(this.codec, output.layout, this.codecOptions))
  }
}

/** `mock`, for a contract that is already loaded. */
export function mockModel(contract: ContractModel, options: MockOptions<object>, appOptions: AppOptions): App {
  const explorer = appOptions.explorer ?? true
  return createApp(new Core([new MockedService(contract, options, appOptions)], { ...appOptions, explorer }))
}

/** An app that checks each request against the contract, and answers with examples that its schema accepts. */
export async function mock<Handlers extends object = UntypedHandlers>(
  wsdl: ContractSource,
  options: MockOptions<NoInfer<Handlers>> = {},
  appOptions: AppOptions = {},
): Promise<App> {
  refuseUnknownOptions(options, MOCK_OPTIONS)
  checkAppOptions(appOptions)
  return mockModel(await loadModel(wsdl, { limits: appOptions.limits }), options, appOptions)
}
