import { accessSync, constants, existsSync, mkdirSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { type App, createApp } from '../app/index.js'
import { FIELDS, messageOf, NAMES, TEXT, TEXT_OR_URL } from '../base/index.js'
import { type ContractModel, PORT_OPTIONS, type PortChoice } from '../contract/index.js'
import { type ContractSource, loadModel } from '../load/index.js'
import { APP_OPTIONS, type AppOptions, checkServingOptions } from '../options/index.js'
import { withDeclaredRoutes } from '../rest/index.js'
import { DEFINITION_OPTIONS, type UntypedHandlers } from '../server/index.js'
import { type HttpOptions, isHttpUrl } from '../transport/index.js'
import type { Answer, AnyValue } from './answers/rules.js'
import { MockCore } from './mock/core.js'
import { Journal } from './mock/journal.js'
import { publishPorts } from './mock/ports.js'
import { MockProxy } from './mock/proxy.js'
import { operationsOf, Responder } from './mock/responder.js'
import { Recorder } from './recording/recorder.js'
import { Replay } from './recording/replay.js'

type AnswerFor<Handler> = Handler extends (args: infer Args, ...rest: never[]) => infer Result
  ? Answer<[Args] extends [never] ? Record<string, unknown> : Args, unknown extends Result ? AnyValue : Awaited<Result>>
  : never

/** `service`, `port` and `binding` are names in the contract, as on the client. Without them, every port is served. */
export interface MockOptions<Handlers = UntypedHandlers> extends PortChoice {
  /** Of the first port. Default: as for `publish`. */
  path?: string
  /** Functions that answer single operations in place of the examples. */
  handlers?: Partial<Handlers>
  /** Answers by operation, as a fake or an answers file has them. A handler goes first. */
  answers?: { [Name in keyof Handlers]?: AnswerFor<NonNullable<Handlers[Name]>> }
  /** The address of the real service, which gets the calls that nothing else answers: the command's `--proxy`. */
  target?: string
  /** A file to which the calls that go to `target` are written. */
  record?: string
  /** A recording to answer from. */
  replay?: string
  /** Paths of arguments that `replay` does not compare, such as `order.sentAt`. */
  ignore?: string[]
}

const MOCK_OPTIONS = {
  ...PORT_OPTIONS,
  path: DEFINITION_OPTIONS.path,
  handlers: DEFINITION_OPTIONS.handlers,
  answers: FIELDS,
  target: TEXT.where(isHttpUrl, 'must be an http or https URL'),
  record: TEXT,
  replay: TEXT_OR_URL,
  ignore: NAMES,
}

/** Finds out at the start, and not after an hour of calls. What the file holds stays until the first call. */
function recorderFor(file: string): Recorder {
  try {
    mkdirSync(dirname(file), { recursive: true })
    if (existsSync(file) && statSync(file).isDirectory()) throw new Error('it is a folder')
    accessSync(existsSync(file) ? file : dirname(file), constants.W_OK)
  } catch (cause) {
    throw new Error(`The recording ${file} cannot be written: ${messageOf(cause)}`, { cause })
  }
  return new Recorder(file)
}

/** A mock that proxies or replays a service accepts more, since only that service can say what is wrong. */
const asGoBetween = (options: AppOptions): AppOptions => ({
  ...options,
  routes: false,
  urlCalls: false,
  addressing: options.addressing ?? false,
  understands: ['Security', ...(options.understands ?? [])],
  ...(!options.strict && { missing: options.missing ?? 'allow', unknown: options.unknown ?? 'keep' }),
})

/** `mock`, for a contract that is already loaded. The proxy calls with the options in `http`. */
export function mockModel(
  contract: ContractModel,
  { handlers = {}, answers = {}, target, record, replay, ignore = [], ...choice }: MockOptions<object>,
  givenOptions: AppOptions,
  http: HttpOptions = {},
): { app: App; responder: Responder; portNames: string[][] } {
  const withExplorer = { ...givenOptions, explorer: givenOptions.explorer ?? true }
  const options = target || replay ? asGoBetween(withExplorer) : withExplorer
  const services = publishPorts(
    contract,
    choice,
    options,
    (service) =>
      (...call) =>
        responder.answer(service(), ...call),
  )
  const [first] = services
  const journal = new Journal()
  const core = new MockCore(services, options, journal)
  const responder: Responder = new Responder(services, journal, {
    handlers,
    replay: replay ? new Replay(replay, ignore, operationsOf(services), first.codecOptions) : undefined,
    proxy: target ? new MockProxy(target, first, http, core, record ? recorderFor(record) : undefined) : undefined,
  })
  responder.setAnswers({ ...answers }, ({ message }) =>
    core.log.warn({ problem: message }, 'answer breaks the contract'),
  )
  // Ports of one port type declare the same routes, which can be served only once.
  const routed = services.map((service) => withDeclaredRoutes(service, service === first ? options : { routes: false }))
  const app = createApp(routed, options, core)
  return {
    app: { ...app, wsdl: (name = first.name) => app.wsdl(name) },
    responder,
    portNames: services.map(({ ports }) => ports.map(({ name }) => name)),
  }
}

/**
 * An app that checks each request against the contract, and answers as it is told, or with examples that its schema accepts.
 *
 * @example
 * const app = await mock('Partner.wsdl', { answers: { getPrice: { $rules: [{ times: 2, status: 503 }, { result: 12.5 }] } } })
 */
export async function mock<Handlers extends object = UntypedHandlers>(
  wsdl: ContractSource,
  options: MockOptions<NoInfer<Handlers>> = {},
  appOptions: AppOptions = {},
): Promise<App> {
  checkServingOptions(MOCK_OPTIONS, options)
  checkServingOptions(APP_OPTIONS, appOptions)
  if (options.record && options.replay) throw new TypeError('A mock takes either record or replay, and not both')
  if (options.record && !options.target) throw new TypeError('record needs the option target')
  if (options.ignore?.length && !options.replay) throw new TypeError('ignore needs the option replay')
  return mockModel(await loadModel(wsdl, { limits: appOptions.limits }), options, appOptions).app
}
